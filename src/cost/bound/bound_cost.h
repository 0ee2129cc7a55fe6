/* The paper's bound as a cost function. */
#ifndef SLQ_BOUND_COST_H
#define SLQ_BOUND_COST_H

#include "cost/bound/relaxation.h"
#include "cost/cost_function.h"

/* What a candidate from the relaxation keeps of its solve. */
struct bound_solution {
    dft_lq_result result;
};

/* The relaxation must outlive it. Trials that run side by side must each have a start, and a
 * design must come from this relaxation to be loaded. NULL where memory ran out. */
cost_function *bound_cost_create(lq_relaxation *relaxation, int threads, const stop_token *stop);
/* From a solved or estimated result; only a solved one has a gain. NULL where memory ran out. */
candidate *bound_candidate_create(const lq_relaxation *relaxation, const dft_lq_result *result,
                                  slq_stage found_by);
/* The bound as a function of P. NULL where memory ran out. */
phi1_function *bound_phi1_open(const lq_relaxation *relaxation, coordinates system, int threads,
                               const stop_token *stop);

#endif
