/* A polytope under one gain, as a guarantee sees it. The guarantee is tr(M X) plus a direct cost,
 * for an X that meets each vertex's Lyapunov inequality. With their multipliers Z_v, and Phi_v = I
 * or F_v, its gradient in K is
 *
 *     2 (R K C - N' - sum B_v'Z_v Phi_v) X C' + 2 (R K W + sum B_v'Z_v (B_v K W - V_wv)). */
#ifndef SLQ_POLYTOPE_LOOP_H
#define SLQ_POLYTOPE_LOOP_H

#include "problem/plant.h"

typedef struct {
    const lq_plant *plant;
    matrix *F, *V; /* of each closed loop */
    matrix M;
    double direct_cost;
    /* Workspace. The gradient is 2 E X C' + 2 noise_part. */
    matrix G, E, wide, *coupling, BK, RKW, noise_part;
} polytope_loop;

/* The vertices differ in A and B only. Check the pool before use. */
polytope_loop polytope_loop_new(memory_pool *pool, const lq_plant *plant);
void polytope_loop_close(polytope_loop *loop, matrix K);
/* At the last gain: begin, add each vertex's multiplier, and then read the gradient. */
void polytope_loop_begin_gradient(const polytope_loop *loop);
void polytope_loop_add_multiplier(const polytope_loop *loop, int vertex, matrix Z);
void polytope_loop_gradient(const polytope_loop *loop, matrix X, matrix gradient);

#endif
