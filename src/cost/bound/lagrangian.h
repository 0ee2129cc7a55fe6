/* The matrix-free solver of the SDP: an augmented Lagrangian, minimised by semismooth Newton
 * steps with conjugate gradients. It needs a start near the solution and proves nothing. */
#ifndef SLQ_LAGRANGIAN_H
#define SLQ_LAGRANGIAN_H

#include "base/outcome.h"
#include "cost/bound/lq_sdp.h"

typedef struct lagrangian lagrangian;

/* The time of one Hessian product, on the scale of interior_iteration_work. */
double lagrangian_product_work(const lq_plant *plant);

/* NULL where memory ran out. The SDP must outlive the solver. */
lagrangian *lagrangian_new(memory_pool *pool, const lq_sdp *sdp);

/* Improves `solution` in place, with at most `most_products` Hessian products, which it counts in
 * solution->iterations. The inequality holds only to the tolerance. */
outcome lagrangian_solve(lagrangian *solver, const sdp_settings *settings, int most_products,
                         sdp_solution *solution);

#endif
