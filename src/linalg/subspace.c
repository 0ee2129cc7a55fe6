#include "linalg/subspace.h"

#include <assert.h>
#include <lapacke.h>

static matrix column_of(matrix columns, int k)
{
    return matrix_block(columns, 0, k, columns.rows, 1);
}

/* Gram and Schmidt's method, twice over for the round-off. */
matrix subspace_orthonormalise(matrix columns, double least)
{
    int kept = 0;
    for (int k = 0; k < columns.cols; k++) {
        const matrix next = column_of(columns, k);
        for (int pass = 0; pass < 2; pass++)
            for (int j = 0; j < kept; j++)
                matrix_add(next, -matrix_dot(next, column_of(columns, j)), column_of(columns, j));
        const double length = matrix_norm(next);
        if (length > least)
            matrix_combine(column_of(columns, kept++), 1.0 / length, next, 0.0, next);
    }
    columns.cols = kept;
    return columns;
}

matrix subspace_of_eigenvalues(const schur_form *form, const int *selected)
{
    int count = 0, integer_work = 0;
    double unused[2];
    const int failure = LAPACKE_dtrsen_work(
        LAPACK_COL_MAJOR, 'N', 'V', selected, form->T.rows, form->T.data, form->T.stride,
        form->U.data, form->U.stride, form->real, form->imaginary, &count, &unused[0], &unused[1],
        form->work, form->work_size, &integer_work, 1);
    return matrix_block(form->U, 0, 0, form->U.rows, failure ? 0 : count);
}

matrix subspace_kernel(memory_pool *pool, matrix basis, matrix image, double tolerance)
{
    const int k = basis.cols, work_size = 5 * k + image.rows;
    assert(k > 0 && image.cols == k && image.rows >= k);
    double *values = POOL_ARRAY(pool, double, k), *work = POOL_ARRAY(pool, double, work_size);
    const matrix right = matrix_new(pool, k, k), old = matrix_clone(pool, basis);
    int rank = k;
    if (!pool->failed && matrix_is_finite(image) &&
        LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'A', image.rows, k, image.data, image.stride,
                            values, NULL, 1, right.data, right.stride, work, work_size) == 0)
        while (rank > 0 && values[rank - 1] <= tolerance)
            rank--;
    basis.cols = k - rank;
    if (rank > 0 && rank < k)
        matrix_multiply(basis, 1.0, old, PLAIN, matrix_block(right, rank, 0, k - rank, k),
                        TRANSPOSED, 0.0);
    return basis;
}
