/* The least cost that one Lyapunov matrix proves for a gain on a whole polytope:
 *
 *     min tr(M X)  subject to  (Ai - Bi K) X + X (Ai - Bi K)' + V <= 0 at every vertex,
 *
 * with M = Q - N K - K'N' + K'R K and a full X.
 *
 * The caller owns the plant and every matrix that it passes. */
#ifndef SLQ_GUARANTEE_H
#define SLQ_GUARANTEE_H

#include "base/outcome.h"
#include "base/stop_token.h"
#include "problem/plant.h"

typedef struct guarantee_solver guarantee_solver;

/* X has n (n + 1) / 2 unknowns, which is too many for a large plant. */
bool guarantee_affordable(const lq_plant *plant);
/* NULL where memory ran out. The plant must outlive the solver. */
guarantee_solver *guarantee_create(const lq_plant *plant);
void guarantee_destroy(guarantee_solver *solver);
/* Where solved, fills the cost, X, and the cost's gradient in K unless that has no data. */
outcome guarantee_solve(guarantee_solver *solver, matrix K, const stop_token *stop, double *cost,
                        matrix X, matrix gradient);

/* The unstructured gain with the least guarantee. */
outcome guarantee_design(const lq_plant *plant, const stop_token *stop, matrix K, matrix X,
                         double *cost);

#endif
