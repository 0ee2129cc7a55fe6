/* The Hessian in the unknowns, one entry in constant time and without Kronecker products.
 *
 * For unknowns (f, a) and (g, b), the form tr(W flow W flow) has the entry
 *
 *     2 ((f'W g) W_ab + (f'W)_b (g'W)_a).
 *
 * Each function adds to the lower triangle of H, a diagonal block that begins at unknown `first`.
 */
#ifndef SLQ_HESSIAN_H
#define SLQ_HESSIAN_H

#include "cost/bound/unknowns.h"

/* With F = [-B A]: W, W F, its transpose, and F'W F. */
typedef struct {
    matrix W, WF, FtW, FtWF;
} flow_metric;

flow_metric flow_metric_new(memory_pool *pool, const lq_plant *plant);
/* Computes the rest from W. */
void flow_metric_update(const flow_metric *metric, const lq_plant *plant, int vertex);

/* The columns of H from `begin` up to `end`. */
void hessian_add_flow(matrix H, const unknowns *free_entries, int first, const flow_metric *metric,
                      int begin, int end);
/* The same form between two lists of unknowns, of which the second has none mirrored. Fills all
 * of H. */
void hessian_add_flow_between(matrix H, const unknown *rows, const unknown *columns, int m,
                              const flow_metric *metric);
/* The form tr(D' left D right) of one block column, where D stacks its P on its X. H lies within
 * that column's unknowns. */
void hessian_add_column(matrix H, const unknowns *free_entries, int first, matrix left,
                        matrix right);
void hessian_add_pulls(matrix H, const unknowns *free_entries, int first, const lq_sdp *task);

/* The Cholesky factor of a large H, by panels, so that it can be stopped and shared between
 * threads. The result does not depend on their number. False where H is not definite. */
bool hessian_factor(matrix H, int threads, const stop_token *stop);
void hessian_solve(matrix factor, double *vector);

#endif
