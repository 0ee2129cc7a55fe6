/* The least cost that one Lyapunov matrix proves for a gain on a whole polytope:
 *
 *     min tr(M X)  subject to  F_i X + X F_i' + V <= 0 at every vertex,
 *
 * with F_i = A_i - B_i K, M = Q - N K - K'N' + K'R K and a full X. In discrete time the inequality
 * is F_i X F_i' - X + V <= 0. With outputs, K C stands for K,
 * and sensor noise adds to V and to the cost, as in analysis/closed_loop.h.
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

/* The unstructured state feedback with the least guarantee. */
outcome guarantee_design(const lq_plant *plant, const stop_token *stop, matrix K, matrix X,
                         double *cost);

/* One X > 0 with F X + X F' + I < 0 for each of the loops F, or F X F' - X + I < 0 where step > 0.
 * It proves stability under any switching between them. The margin I is in the loops' coordinates,
 * so give the states like sizes. OUTCOME_INFEASIBLE where a loop is not stable or a certificate
 * rules X out; OUTCOME_NOT_FOUND where that is not known, or X has too many unknowns. */
outcome guarantee_common_lyapunov(const matrix *loops, int count, double step,
                                  const stop_token *stop, matrix X);

#endif
