#include "linalg/symmetric.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

/* Up to this order, finding every eigenvalue is faster than bisecting for two. */
enum { BISECTION_ORDER = 16 };

bool cholesky_factor(matrix A)
{
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', A.rows, A.data, A.stride) != 0)
        return false;
    for (int j = 1; j < A.cols; j++)
        matrix_fill(matrix_block(A, 0, j, j, 1), 0.0);
    /* dpotrf can pass a NaN, which always reaches the diagonal. */
    return isfinite(matrix_trace(A));
}

void cholesky_solve(matrix B, matrix L, side from)
{
    triangle_solve(B, L, from == FROM_LEFT ? PLAIN : TRANSPOSED, from);
    triangle_solve(B, L, from == FROM_LEFT ? TRANSPOSED : PLAIN, from);
}

void triangle_solve(matrix B, matrix L, orientation as, side from)
{
    if (B.rows == 0 || B.cols == 0)
        return;
    cblas_dtrsm(CblasColMajor, from == FROM_LEFT ? CblasLeft : CblasRight, CblasLower,
                as == PLAIN ? CblasNoTrans : CblasTrans, CblasNonUnit, B.rows, B.cols, 1.0, L.data,
                L.stride, B.data, B.stride);
}

void triangle_multiply(matrix B, matrix L, orientation as, side from)
{
    if (B.rows == 0 || B.cols == 0)
        return;
    cblas_dtrmm(CblasColMajor, from == FROM_LEFT ? CblasLeft : CblasRight, CblasLower,
                as == PLAIN ? CblasNoTrans : CblasTrans, CblasNonUnit, B.rows, B.cols, 1.0, L.data,
                L.stride, B.data, B.stride);
}

void triangle_invert(matrix L)
{
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'N', L.rows, L.data, L.stride);
}

eigen_workspace eigen_workspace_new(memory_pool *pool, int order)
{
    /* What dsyevd documents, and room for its blocked reduction. */
    eigen_workspace workspace = {.work_size = 1 + 70 * order + 2 * order * order,
                                 .integer_work_size = 3 + 5 * order};
    workspace.values = POOL_ARRAY(pool, double, order + 1);
    workspace.work = POOL_ARRAY(pool, double, workspace.work_size);
    workspace.integer_work = POOL_ARRAY(pool, int, workspace.integer_work_size);
    return workspace;
}

static bool decompose(const eigen_workspace *workspace, char job, matrix A)
{
    return matrix_is_finite(A) &&
           LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, job, 'L', A.rows, A.data, A.stride,
                               workspace->values, workspace->work, workspace->work_size,
                               workspace->integer_work, workspace->integer_work_size) == 0;
}

bool eigen_values(const eigen_workspace *workspace, matrix A)
{
    return decompose(workspace, 'N', A);
}

bool eigen_vectors(const eigen_workspace *workspace, matrix A)
{
    return decompose(workspace, 'V', A);
}

bool eigen_extremes(const eigen_workspace *workspace, matrix A, double accuracy)
{
    const int n = A.rows;
    if (n <= BISECTION_ORDER) {
        const bool found = eigen_values(workspace, A);
        workspace->values[1] = workspace->values[n - 1];
        return found;
    }
    double *diagonal = workspace->work, *beside = diagonal + n, *found = beside + n,
           *rest = found + n;
    int *block = workspace->integer_work, *split = block + n, count = 0, splits = 0;
    if (!matrix_is_finite(A) ||
        LAPACKE_dsytrd_work(LAPACK_COL_MAJOR, 'L', n, A.data, A.stride, diagonal, beside, found,
                            rest, workspace->work_size - 3 * n) != 0)
        return false;
    for (int end = 0; end < 2; end++) {
        const int rank = end == 0 ? 1 : n;
        if (LAPACKE_dstebz_work('I', 'E', n, 0.0, 0.0, rank, rank, accuracy, diagonal, beside,
                                &count, &splits, found, block, split, rest, split + n) != 0)
            return false;
        workspace->values[end] = found[0];
    }
    return true;
}
