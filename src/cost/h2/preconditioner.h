/* The Gauss-Newton part of the true cost's Hessian, D -> 2 H D Y, where H is the curvature in u and
 * Y the covariance of the measurements. Without H's coupling between input groups it splits by
 * block row, and each row's part is Y cut down to what that row reads. */
#ifndef SLQ_PRECONDITIONER_H
#define SLQ_PRECONDITIONER_H

#include "problem/drift.h"

typedef struct {
    const lq_plant *plant;
    slq_pattern pattern;
    matrix input_roots; /* the Cholesky factors of H's diagonal blocks */
    matrix Y, Y_root;
    matrix *row_roots; /* without data where the row uses Y_root */
    matrix storage, row;
    int *support;
    gain_projector projector;
} preconditioner;

/* Check the pool before use. Memory stays in proportion to the size of Y. */
preconditioner preconditioner_new(memory_pool *pool, const lq_plant *plant);
/* The ridge, and `diagonal`, shaped like K or absent, are added to the Hessian. The pattern is
 * borrowed. */
void preconditioner_factor(preconditioner *self, slq_pattern pattern, matrix H, matrix Y,
                           double ridge, matrix diagonal);
/* Applies the inverse in place, to a direction that is zero off the pattern. The result is one
 * that gain_project leaves as it is. */
void preconditioner_solve(const preconditioner *self, matrix direction);

/* roots = the Cholesky factors of H's diagonal blocks, one for each input group. */
void factor_input_blocks(const lq_plant *plant, matrix H, matrix roots);
/* Adds just enough to the diagonal of Y for it, and every part of it, to have a Cholesky factor. */
void make_definite(matrix Y, matrix root);

#endif
