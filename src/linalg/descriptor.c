#include "linalg/descriptor.h"

#include "base/available_memory.h"
#include "base/error.h"

#include <lapacke.h>

/* Of E with its rows and columns scaled, so that units do not count as singularity. */
static const double LEAST_RECIPROCAL_CONDITION = 1e-13;

typedef struct {
    matrix lu;
    double *row_scale, *col_scale, *work;
    lapack_int *pivots, *integer_work;
} lu_factors;

static void scale_rows(matrix target, const double *scale)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++)
            AT(target, i, j) *= scale[i];
}

static bool factor(const lu_factors *factors)
{
    const int n = factors->lu.rows, stride = factors->lu.stride;
    double row_ratio = 0.0, col_ratio = 0.0, largest = 0.0, reciprocal = 0.0;
    if (LAPACKE_dgeequb_work(LAPACK_COL_MAJOR, n, n, factors->lu.data, stride, factors->row_scale,
                             factors->col_scale, &row_ratio, &col_ratio, &largest) != 0)
        return false;
    matrix_rescale(factors->lu, factors->row_scale, 1, factors->col_scale, 1);
    const double norm =
        LAPACKE_dlange_work(LAPACK_COL_MAJOR, '1', n, n, factors->lu.data, stride, NULL);
    return matrix_is_finite(factors->lu) &&
           LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, factors->lu.data, stride, factors->pivots) ==
               0 &&
           LAPACKE_dgecon_work(LAPACK_COL_MAJOR, '1', n, factors->lu.data, stride, norm,
                               &reciprocal, factors->work, factors->integer_work) == 0 &&
           reciprocal >= LEAST_RECIPROCAL_CONDITION;
}

static bool solve(const lu_factors *factors, const matrix *targets, int count)
{
    for (int k = 0; k < count; k++) {
        const matrix target = targets[k];
        int first = 0;
        while (targets[first].data != target.data)
            first++;
        if (!target.data || first < k)
            continue;
        scale_rows(target, factors->row_scale);
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', target.rows, target.cols, factors->lu.data,
                            factors->lu.stride, factors->pivots, target.data, target.stride);
        scale_rows(target, factors->col_scale);
        if (!matrix_is_finite(target))
            return false;
    }
    return true;
}

slq_code descriptor_apply(matrix E, const matrix *targets, int count, slq_error *error)
{
    memory_pool scratch = {0};
    const lu_factors factors = {
        .lu = matrix_clone(&scratch, E),
        .row_scale = POOL_ARRAY(&scratch, double, E.rows),
        .col_scale = POOL_ARRAY(&scratch, double, E.rows),
        .work = POOL_ARRAY(&scratch, double, 4 * E.rows),
        .pivots = POOL_ARRAY(&scratch, lapack_int, E.rows),
        .integer_work = POOL_ARRAY(&scratch, lapack_int, E.rows),
    };
    slq_code code = scratch.failed ? error_no_memory(error) : blas_claim_buffer(error);
    if (code == SLQ_OK && !(factor(&factors) && solve(&factors, targets, count)))
        code = error_set(error, SLQ_ERROR_FORMAT,
                         "Eliminate the algebraic equations first, so that E is invertible.",
                         "the descriptor matrix E is singular, or too nearly so to be inverted");
    pool_release(&scratch);
    return code;
}
