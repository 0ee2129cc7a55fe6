/* A primal-dual interior-point method for the SDP, on the free entries of X and P alone. */
#ifndef SLQ_INTERIOR_H
#define SLQ_INTERIOR_H

#include "base/outcome.h"
#include "cost/bound/lq_sdp.h"

typedef struct interior interior;

/* The largest Newton system that is formed, and whether a pattern's is within that. */
long interior_most_unknowns(const lq_plant *plant);
bool interior_affordable(const lq_plant *plant, slq_pattern pattern);
/* The time of one iteration, as the operations that a large matrix product would do in it. */
double interior_iteration_work(const lq_plant *plant, slq_pattern pattern);

/* NULL where memory ran out. The caller owns the SDP, which must outlive the solver. */
interior *interior_create(const lq_sdp *sdp);
void interior_destroy(interior *solver);

/* `start` is the solution of a nearby SDP, or NULL; `distance` says how near, from 0 to 1.
 * It may be `result`, which gets the best iterate; where the SDP is infeasible, its Z is the
 * certificate. OUTCOME_STALLED means a feasible point that is not shown to be optimal. */
outcome interior_solve(interior *solver, const sdp_settings *settings, const sdp_solution *start,
                       double distance, sdp_solution *result);
/* The same with a solver of its own. */
outcome interior_solve_once(const lq_sdp *sdp, const sdp_settings *settings,
                            const sdp_solution *start, double distance, sdp_solution *result);

#endif
