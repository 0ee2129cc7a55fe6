/* DFT-LQ: the least bound on a given pattern.
 *
 * Each result depends on its question alone, so remembering results, and solving several at once,
 * change nothing but the time. */
#ifndef SLQ_RELAXATION_H
#define SLQ_RELAXATION_H

#include "base/outcome.h"
#include "cost/bound/frame.h"
#include "problem/problem.h"

typedef struct relaxation relaxation;

/* A question and its answer. */
typedef struct {
    slq_pattern pattern;
    double cutoff;       /* a bound above this is of no interest: the answer is OUTCOME_CUT_OFF */
    bool without_prices; /* saves about one iteration */
    /* A search may start from a nearby optimum, and settle for OUTCOME_ESTIMATED where the bound is
     * above `rough_above`. Such answers depend on their start, so they are not remembered. */
    const solution *start;
    double rough_above;

    outcome ending;
    double bound;       /* infinite unless solved or estimated */
    double lower_bound; /* holds for every pattern within this one */
    /* Where the pattern was too large to solve whole, about what share of the bound the blocks that
     * were left at zero might save. */
    double shortfall;
    double h2_cost;   /* of the gain, at its worst vertex */
    solution optimum; /* in the relaxation's frame */
    /* From the multipliers, where solved or infeasible: for a block in use about what dropping it
     * adds to the bound, for any other about what adding it saves. */
    matrix prices;
} relaxed;

relaxed relaxed_new(memory_pool *pool, const lq_problem *task);
void relaxed_copy(relaxed *target, const relaxed *source, int vertices);

/* NULL where memory ran out. The problem must outlive it. */
relaxation *relaxation_create(const lq_problem *task);
void relaxation_destroy(relaxation *convex);
const lq_problem *relaxation_problem(const relaxation *convex);
const frame *relaxation_frame(const relaxation *convex);

/* Answers `count` questions. Returns OUTCOME_STOPPED or OUTCOME_NO_MEMORY where that befell any,
 * else OUTCOME_SOLVED. */
outcome relaxation_solve(relaxation *convex, relaxed *questions, int count, int threads,
                         const stop_token *stop);
/* The gain and W1 of a solved question, in balanced units. X may be absent. */
bool relaxation_gain(const relaxation *convex, const relaxed *answer, matrix K, matrix X);
/* Makes answer->optimum, a solution of the program, strictly feasible and fills in its true cost.
 * OUTCOME_NOT_FOUND where its cost is no real bound. */
outcome relaxation_inspect(const program *task, relaxed *answer);
/* Floating-point operations, roughly, that one solve takes. Budgets are set in these, not in
 * seconds, so that results do not depend on the machine. */
double relaxation_work(const relaxation *convex, slq_pattern pattern);
double relaxation_work_done(const relaxation *convex, const relaxed *answer);

/* One round towards the solution with every allowed block. On a large plant that is sought on a
 * growing set of blocks, which ends when it is as large as the plant affords. */
outcome relaxation_widen(relaxation *convex, int threads, const stop_token *stop);
/* The last round's answer. */
const relaxed *relaxation_widest(const relaxation *convex);

/* True where the state groups are so large that X alone has too many unknowns to solve for. */
bool relaxation_too_large(const lq_problem *task);
/* True where some row of the inequality can never be negative, so that the relaxation has at best
 * solutions on its boundary. */
bool relaxation_lacks_interior(const lq_problem *task, slq_pattern pattern);

#endif
