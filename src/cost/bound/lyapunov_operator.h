/* The linear part L of the inequality L(X, P) + V <= 0 at one vertex. Nothing else in this folder
 * knows the time domain. With F = A - B K and P = K X:
 *
 *     continuous, of order n    L = H + H',                H = A X - B P,
 *     discrete, of order 2 n    L = [H + H'  H; H'  -X],   H = (A - I) X - B P,
 *
 * where V is added to the leading n by n block. The second's Schur complement is F X F' - X. Having
 * A - I in place of A keeps it well conditioned at fast sampling.
 *
 * Both are sums of terms F_t D E_t' + transpose, for D = [P; X]:
 *
 *     continuous   F_0 = [-B  A],             E_0 = I,
 *     discrete     F_0 = [-B  A - I; 0  0],   E_0 = [I; I],   F_1 = [0  0; 0  -I/2],   E_1 = [0;
 * I].
 *
 * A multiplier of L has L's order. Outside the solvers only its leading block Z is kept, which is
 * the multiplier of F X + X F' + V <= 0 or of F X F' - X + V <= 0. */
#ifndef SLQ_LYAPUNOV_OPERATOR_H
#define SLQ_LYAPUNOV_OPERATOR_H

#include "problem/plant.h"

/* A pair (X, P), or a direction or gradient in that space. X is zero off its blocks. */
typedef struct {
    matrix X, P;
} sdp_point;

/* products = Y'W Y for Y = [F_0 E_0 F_1 E_1 ...], from a symmetric W of L's order. */
typedef struct {
    matrix W, products;
    int terms, m, n;
    matrix Y, WY; /* in discrete time only */
} operator_gram;

static inline matrix diagonal_block(grouping groups, matrix X, int group)
{
    const int first = groups.start[group], size = group_size(groups, group);
    return matrix_block(X, first, first, size, size);
}

static inline matrix column_group(grouping groups, matrix M, int group)
{
    return matrix_block(M, 0, groups.start[group], M.rows, group_size(groups, group));
}

static inline matrix leading_block(const lq_plant *plant, matrix M)
{
    return matrix_block(M, 0, 0, plant->n, plant->n);
}

int lyapunov_operator_order(const lq_plant *plant);
int lyapunov_operator_terms(const lq_plant *plant);
/* The drift, which multiplies X in H, is A minus this times I. */
double lyapunov_operator_shift(const lq_plant *plant);
/* True where a state that only multiplies itself by `a` does not decay. */
bool lyapunov_operator_never_decays(const lq_plant *plant, double a);

void lyapunov_operator_apply(const lq_plant *plant, int vertex, sdp_point at, matrix image);
/* gradient += the gradient of tr(multiplier L) */
void lyapunov_operator_add_adjoint(const lq_plant *plant, int vertex, matrix multiplier,
                                   sdp_point gradient);
/* The multiplier of L that goes with Z and the gain K. In discrete time it is T'Z T, for
 * T = [I  F - I]; in continuous time it is Z, and K is not read. */
void lyapunov_operator_extend_multiplier(const lq_plant *plant, int vertex, matrix Z, matrix K,
                                         matrix multiplier);
/* The gradient of the Lagrangian in P is 2 (R~ K - G). With sums over the vertices,
 *
 *     continuous   R~ = R,                G = N' + sum B'Z,
 *     discrete     R~ = R + sum B'Z B,    G = N' + sum B'Z A.
 *
 * The scratch is shaped like K. */
void lyapunov_operator_gain_equation(const lq_plant *plant, const matrix *Z, matrix R, matrix G,
                                     matrix scratch);

/* Check the pool before use. */
operator_gram operator_gram_new(memory_pool *pool, const lq_plant *plant);
/* Computes the products from gram->W. */
void operator_gram_update(const operator_gram *gram, const lq_plant *plant, int vertex);

#endif
