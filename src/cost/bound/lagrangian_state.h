/* The workspace that the files of the matrix-free solver share. It minimises
 *
 *     objective(X, P) - mu log det X + sum_v |[Z~_v + sigma T inequality_v T]_+|^2 / (2 sigma),
 *
 * where T evens out the rows of the inequality, Z_v = T Z~_v T, and [.]_+ is the positive part. */
#ifndef SLQ_LAGRANGIAN_STATE_H
#define SLQ_LAGRANGIAN_STATE_H

#include "cost/bound/hessian.h"
#include "cost/bound/lagrangian.h"
#include "linalg/symmetric.h"

typedef struct {
    matrix multiplier, next_multiplier; /* Z~, and the positive part that would replace it */
    matrix basis;                       /* T times the eigenvectors, by rising eigenvalue */
    double *values;
    int positive;
} vertex_penalty;

/* A diagonal block of the Hessian, within one block column. */
typedef struct {
    int column, first;
    matrix factor;
} hessian_chunk;

struct lagrangian {
    const lq_sdp *sdp;
    sdp_unknowns unknowns;
    double sigma, mu;
    matrix T, T_inverse;
    vertex_penalty *vertices;

    /* At the point that was evaluated last. */
    sdp_point at, gradient;
    matrix factors, X_inverse, K, RK;

    sdp_point origin, direction, product;
    double *gradient_vector, *step, *residual, *preconditioned, *conjugate, *conjugate_product;
    hessian_chunk *chunks;
    int chunk_count;
    operator_gram gram;
    matrix left, square, second_square, like_K, second_like_K;
    eigen_workspace eigen;
};

/* Sets `step` to an approximate Newton step, at which the preconditioned residual has fallen by the
 * factor `forcing`. Returns the number of Hessian products. */
int lagrangian_newton_step(lagrangian *solver, double forcing, int most_products,
                           const stop_token *stop);

#endif
