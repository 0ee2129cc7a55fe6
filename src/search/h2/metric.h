/* The part of the true cost's Hessian that is left at LQR: D -> 2 R D L, with L the state's
 * covariance. Without R's coupling between input groups it splits by block row, and each row's
 * part is L cut down to the states that the row reads. Its inverse preconditions every descent. */
#ifndef SLQ_METRIC_H
#define SLQ_METRIC_H

#include "problem/plant.h"

typedef struct {
    const lq_plant *plant;
    slq_pattern pattern;
    matrix input_roots; /* the Cholesky factors of R's diagonal blocks */
    matrix covariance, covariance_root;
    matrix *row_roots; /* without data where the row uses covariance_root */
    matrix storage, row;
    int *support;
} metric;

/* Check the pool before use. Memory stays in proportion to n^2. */
metric metric_new(memory_pool *pool, const lq_plant *plant);
/* `stiffness`, shaped like K or absent, is a diagonal that is added to the Hessian. */
void metric_factor(metric *scale, slq_pattern pattern, matrix L, matrix stiffness);
/* In place, for a direction that is zero off the pattern. */
void metric_solve(const metric *scale, matrix direction);

/* Lists the states that an input group reads, and returns their number. */
int row_support(const lq_plant *plant, slq_pattern pattern, int row, int *states);
matrix input_roots_new(memory_pool *pool, const lq_plant *plant);
/* An input group's diagonal block of a matrix shaped like R, and its rows of one shaped like K. */
matrix input_block(const lq_plant *plant, matrix R, int row);
matrix input_rows(const lq_plant *plant, matrix K, int row);
/* Adds just enough to the diagonal of L for it, and every part of it, to have a Cholesky factor. */
void make_definite(matrix L, matrix root);

#endif
