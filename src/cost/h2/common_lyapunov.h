/* A guarantee for a polytope in O(n^3) a vertex, where the least one would take O(n^6).
 *
 * With F the mean of the closed loops and E_i = F_i - F, any X with F X + X F' + V + W = 0 is a
 * certificate if W is above every E_i X + X E_i'. X and W are found from each other in turn. That
 * settles unless the polytope is wide, and then near the least guarantee: for two vertices, at it.
 * In discrete time W is above every F_i X F_i' - F X F'. Sensor noise adds V_i - V to each. */
#ifndef SLQ_COMMON_LYAPUNOV_H
#define SLQ_COMMON_LYAPUNOV_H

#include "base/stop_token.h"
#include "cost/bound/polytope_loop.h"
#include "linalg/symmetric.h"
#include "problem/time_domain.h"

typedef struct {
    const lq_plant *plant;
    polytope_loop loop;
    loop_factors mean;
    eigen_workspace eigen;

    matrix *directions; /* orthonormal columns: where each vertex raised W above the earlier ones */
    matrix F, W, S, root, previous, square[5];
} common_lyapunov;

/* Check the pool before use. */
common_lyapunov common_lyapunov_new(memory_pool *pool, const lq_plant *plant);
/* Infinite where no certificate was found, or the work was stopped. Otherwise fills X, and an
 * estimate of the guarantee's gradient. */
double common_lyapunov_cost(common_lyapunov *estimator, matrix K, const stop_token *stop, matrix X,
                            matrix gradient);

#endif
