/* The methods that propose a topology, and what they share. Each is stepped one iteration at a
 * time.
 *
 * A method reads the context's first part, and leaves its answer in the second. Those of the paper
 * need cost->full to be solved before they are created. */
#ifndef SLQ_METHOD_H
#define SLQ_METHOD_H

#include "cost/bound/relaxation.h"
#include "cost/cost_function.h"

typedef struct {
    const lq_problem *problem;
    const slq_options *options; /* as given; gamma is in `objective` */
    const stop_token *stop;
    cost_function *cost;
    lq_relaxation *relaxation; /* NULL on the true cost */
    lq_objective objective;

    slq_pattern proposed; /* the method's topology */
    candidate *result;    /* its best design on that topology; NULL where it has none */
    /* A warm start's last point, in the model's units, for the method after it. */
    matrix warm_start;
    bool warm_started;
    /* For display, and never read back. The measures are blanked before each step. */
    slq_snapshot *snapshot;
    slq_stage_record *record;
} run_context;

typedef struct {
    slq_stage stage;
    /* NULL where memory ran out. */
    void *(*create)(run_context *context);
    /* One iteration. Anything but OUTCOME_RUNNING ends the method. */
    outcome (*step)(void *state);
    void (*destroy)(void *state);
} method_kind;

/* On either cost. */
extern const method_kind psgd_method, dr_method;
/* On the bound. */
extern const method_kind admm_method, l1_method, palm_method;
/* On the true cost. */
extern const method_kind lqrsp_method, spi_method;

/* Puts the norms of a gain's or a point's blocks into the snapshot. */
void context_show(const run_context *context, matrix K);
/* Puts a design's blocks, bound and cost into the stage's record. */
void context_record(const run_context *context, const candidate *design);
/* Makes a design the method's result, and its pattern the proposed one. */
void context_adopt(run_context *context, candidate *design);

/* The optimum on a pattern, into request->result; none where it is clearly no better than the
 * rival. `nearby` and `rival` may be NULL. OUTCOME_RUNNING unless interrupted. */
outcome context_solve_pattern(const run_context *context, slq_pattern pattern,
                              const candidate *nearby, const candidate *rival, trial *request);

/* The first point: a warm start's, the one that the options ask for, or the full solution's. */
void context_first_point(const run_context *context, phi1_function *phi1, matrix point);
/* Whether the options give that point, which may then be far from any optimum. */
bool context_starts_cold(const run_context *context);
/* Leaves a point for the next method. */
void context_hand_over(run_context *context, const phi1_function *phi1, matrix point);

#endif
