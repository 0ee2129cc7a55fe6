/* The Hessian in the unknowns, one entry in constant time and without Kronecker products.
 *
 * For unknowns (f, a) and (g, b), the form tr(W L W L) of the Lyapunov operator L has the entry
 *
 *     2 ((f'W g) W_ab + (f'W)_b (g'W)_a).
 *
 * Each function adds to the lower triangle of H, a block whose first row and first column both
 * belong to unknown `first`. */
#ifndef SLQ_HESSIAN_H
#define SLQ_HESSIAN_H

#include "cost/bound/unknowns.h"

/* With F = [-B A]: W, W F, its transpose, and F'W F. */
typedef struct {
    matrix W, WF, FtW, FtWF;
} operator_gram;

operator_gram operator_gram_new(memory_pool *pool, const lq_plant *plant);
/* Computes the rest from W. */
void operator_gram_update(const operator_gram *gram, const lq_plant *plant, int vertex);

void hessian_add_operator(matrix H, const sdp_unknowns *unknowns, int first,
                          const operator_gram *gram);
/* The same form between two lists of unknowns, of which the second has none mirrored. Fills all
 * of H. */
void hessian_add_operator_between(matrix H, const unknown *rows, const unknown *columns, int m,
                                  const operator_gram *gram);
/* The form tr(D' left D right) of one block column, where D stacks its P on its X. H lies within
 * that column's unknowns. */
void hessian_add_column(matrix H, const sdp_unknowns *unknowns, int first, matrix left,
                        matrix right);
void hessian_add_proximal_terms(matrix H, const sdp_unknowns *unknowns, int first,
                                const lq_sdp *sdp);

/* The Cholesky factor of a large H, by panels, so that it can be stopped and shared between
 * threads. The result does not depend on their number. False where H is not definite. */
bool hessian_factor(matrix H, int threads, const stop_token *stop);
void hessian_solve(matrix factor, double *vector);

#endif
