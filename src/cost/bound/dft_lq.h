/* DFT-LQ, the paper's problem (5) under its relaxation (9): the least bound on one pattern. */
#ifndef SLQ_DFT_LQ_H
#define SLQ_DFT_LQ_H

#include "base/outcome.h"
#include "cost/bound/lq_sdp.h"
#include "problem/problem.h"

/* Owns nothing: the pattern and the start are borrowed for the length of the solve. */
typedef struct {
    slq_pattern pattern; /* may be the result's own pattern */
    double cutoff;       /* if the bound is above this, end with OUTCOME_CUT_OFF */
    /* The optimum of a nearby pattern, or NULL. Only with a start, a bound above `rough_above` may
     * end with OUTCOME_ESTIMATED. Results that depend on a start are not cached. */
    const sdp_solution *start;
    double rough_above;
    bool wants_reduced_costs; /* they cost about one iteration */
} dft_lq_request;

/* Its arrays belong to the pool that it was made from. */
typedef struct {
    slq_pattern pattern; /* a copy of the request's */
    /* SOLVED, ESTIMATED, CUT_OFF, STOPPED or NO_MEMORY; INFEASIBLE where optimum.Z proves that the
     * pattern has no bound; NOT_FOUND where there is neither a bound nor such a proof. */
    outcome ending;
    double bound;       /* infinite unless solved or estimated */
    double lower_bound; /* holds for every pattern within this one */
    /* Where only a working set of the pattern's blocks was solved for: the share of the bound that
     * the other blocks might save. Otherwise 0. */
    double shortfall;
    double h2_cost;       /* of the gain, at its worst vertex */
    sdp_solution optimum; /* in the coordinates of relaxation_scaling */
    /* One for each block, where wanted and solved, estimated or infeasible: about how much the
     * bound rises if a block in use is dropped, or falls if another is added. */
    matrix reduced_costs;
} dft_lq_result;

/* No cutoff, no start, an exact bound, and reduced costs. */
dft_lq_request dft_lq_request_for(slq_pattern pattern);

/* Check the pool before use. */
dft_lq_result dft_lq_result_new(memory_pool *pool, const lq_problem *problem);
void dft_lq_result_copy(dft_lq_result *target, const dft_lq_result *source, int vertices);

/* One solve on all of result->pattern, without the cache. `plant` is the problem's, in the
 * coordinates of the optimum. Safe on several threads. */
void dft_lq_solve(const lq_problem *problem, const lq_plant *plant, const dft_lq_request *request,
                  dft_lq_result *result, int threads, const stop_token *stop);
/* From result->optimum's multipliers alone. False where memory ran out. */
bool dft_lq_first_order_reduced_costs(const lq_plant *plant, const dft_lq_result *result);
/* Makes result->optimum, a solution of `sdp`, strictly feasible and fills in result->h2_cost.
 * OUTCOME_NOT_FOUND where its cost is not a bound on the true cost. */
outcome dft_lq_verify(const lq_sdp *sdp, dft_lq_result *result);

#endif
