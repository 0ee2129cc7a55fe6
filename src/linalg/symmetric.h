/* Cholesky factors and eigenvalues of symmetric matrices, of which the lower triangle is read. */
#ifndef SLQ_SYMMETRIC_H
#define SLQ_SYMMETRIC_H

#include "linalg/matrix.h"

typedef enum { FROM_LEFT, FROM_RIGHT } side;

/* Replaces A by L with A = L L' and zeros above. False unless A is finite and definite. */
bool cholesky_factor(matrix A);
/* B = (L L')^-1 B from the left, B (L L')^-1 from the right. */
void cholesky_solve(matrix B, matrix L, side from);
/* B = op(L)^-1 B or B op(L)^-1, and B = op(L) B or B op(L), for a lower triangle L. */
void triangle_solve(matrix B, matrix L, orientation as, side from);
void triangle_multiply(matrix B, matrix L, orientation as, side from);
/* L = L^-1, for a Cholesky factor. */
void triangle_invert(matrix L);

/* Workspace for matrices up to a given order. `values` holds the last result, rising. */
typedef struct {
    double *values, *work;
    int *integer_work;
    int work_size, integer_work_size;
} eigen_workspace;

eigen_workspace eigen_workspace_new(memory_pool *pool, int order);
/* Destroys A. False where it is not finite or LAPACK fails. */
bool eigen_values(const eigen_workspace *workspace, matrix A);
/* The least and the greatest eigenvalue alone, each to within `accuracy`, into the first two
 * values. Destroys A. */
bool eigen_extremes(const eigen_workspace *workspace, matrix A, double accuracy);
/* Replaces A by its eigenvectors. */
bool eigen_vectors(const eigen_workspace *workspace, matrix A);

#endif
