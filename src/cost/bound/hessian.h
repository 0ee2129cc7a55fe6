/* The Hessian in the unknowns, one entry in constant time and without Kronecker products.
 *
 * In the form tr(W L W L), terms s and t of the Lyapunov operator L give two unknowns the entry
 *
 *     2 ((f'W g) (a'W b) + (f'W b) (a'W g)),
 *
 * where f and a are the first unknown's columns of F_s and E_s, and g and b the second's of F_t and
 * E_t. All four products are entries of an operator_gram.
 *
 * Each function adds to the lower triangle of H, a block whose first row and first column both
 * belong to unknown `first`. */
#ifndef SLQ_HESSIAN_H
#define SLQ_HESSIAN_H

#include "cost/bound/unknowns.h"

void hessian_add_operator(matrix H, const sdp_unknowns *unknowns, int first,
                          const operator_gram *gram);
/* The same form between two lists of unknowns, of which the second has none mirrored. Fills all
 * of H. */
void hessian_add_operator_between(matrix H, const unknown *rows, const unknown *columns,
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
