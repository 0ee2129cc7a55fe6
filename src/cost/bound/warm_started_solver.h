/* Solves one SDP again and again while its numbers drift, each time from the last solution:
 * matrix-free where that is cheaper, and by interior point where that fails.
 *
 * The caller owns the SDP, which must outlive the solver, and the solution. */
#ifndef SLQ_WARM_STARTED_SOLVER_H
#define SLQ_WARM_STARTED_SOLVER_H

#include "base/outcome.h"
#include "cost/bound/lq_sdp.h"

typedef struct warm_started_solver warm_started_solver;

/* NULL where memory ran out. */
warm_started_solver *warm_started_create(const lq_sdp *sdp);
void warm_started_destroy(warm_started_solver *solver);

/* `solution` is the start. It is replaced only where the outcome is OUTCOME_SOLVED. */
outcome warm_started_solve(warm_started_solver *solver, const sdp_settings *settings,
                           sdp_solution *solution);
/* On the scale of relaxation_work; 0 for NULL. */
double warm_started_work_done(const warm_started_solver *solver);

#endif
