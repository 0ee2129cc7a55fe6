/* Subspaces, each given by orthonormal columns. A result is a view of the leading columns. */
#ifndef SLQ_SUBSPACE_H
#define SLQ_SUBSPACE_H

#include "linalg/schur.h"

/* In place. A column that adds less than `least` to those before it is left out. */
matrix subspace_orthonormalise(matrix columns, double least);
/* Reorders a Schur form, and returns the invariant subspace of the selected eigenvalues. It is
 * empty where they cannot be told from the others. */
matrix subspace_of_eigenvalues(const schur_form *form, const int *selected);
/* In place: the part of the subspace that a linear map takes to less than the tolerance. `image` is
 * that map times the basis, and is destroyed. Check the pool, which gives the workspace. */
matrix subspace_kernel(memory_pool *pool, matrix basis, matrix image, double tolerance);

#endif
