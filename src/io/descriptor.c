#include "io/descriptor.h"

#include "base/available_memory.h"
#include "base/error.h"

#include <lapacke.h>

/* Of E with its rows and columns scaled, so that units do not count as singularity. */
static const double LEAST_RECIPROCAL_CONDITION = 1e-13;

typedef struct {
    matrix lu;
    double *row_scale, *col_scale, *work;
    lapack_int *pivots, *integer_work;
} factors;

static void scale_rows(matrix target, const double *scale)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++)
            AT(target, i, j) *= scale[i];
}

static bool factor(const factors *of)
{
    const int n = of->lu.rows, stride = of->lu.stride;
    double row_ratio = 0.0, col_ratio = 0.0, largest = 0.0, reciprocal = 0.0;
    if (LAPACKE_dgeequb_work(LAPACK_COL_MAJOR, n, n, of->lu.data, stride, of->row_scale,
                             of->col_scale, &row_ratio, &col_ratio, &largest) != 0)
        return false;
    matrix_rescale(of->lu, of->row_scale, 1, of->col_scale, 1);
    const double norm = LAPACKE_dlange_work(LAPACK_COL_MAJOR, '1', n, n, of->lu.data, stride, NULL);
    return matrix_is_finite(of->lu) &&
           LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, of->lu.data, stride, of->pivots) == 0 &&
           LAPACKE_dgecon_work(LAPACK_COL_MAJOR, '1', n, of->lu.data, stride, norm, &reciprocal,
                               of->work, of->integer_work) == 0 &&
           reciprocal >= LEAST_RECIPROCAL_CONDITION;
}

static bool solve(const factors *of, const matrix *targets, int count)
{
    for (int k = 0; k < count; k++) {
        const matrix target = targets[k];
        int first = 0;
        while (targets[first].data != target.data)
            first++;
        if (!target.data || first < k)
            continue;
        scale_rows(target, of->row_scale);
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', target.rows, target.cols, of->lu.data,
                            of->lu.stride, of->pivots, target.data, target.stride);
        scale_rows(target, of->col_scale);
        if (!matrix_is_finite(target))
            return false;
    }
    return true;
}

slq_code descriptor_apply(matrix E, const matrix *targets, int count, slq_error *error)
{
    memory_pool scratch = {0};
    const factors of = {
        .lu = matrix_clone(&scratch, E),
        .row_scale = POOL_ARRAY(&scratch, double, E.rows),
        .col_scale = POOL_ARRAY(&scratch, double, E.rows),
        .work = POOL_ARRAY(&scratch, double, 4 * E.rows),
        .pivots = POOL_ARRAY(&scratch, lapack_int, E.rows),
        .integer_work = POOL_ARRAY(&scratch, lapack_int, E.rows),
    };
    slq_code code = scratch.failed ? error_no_memory(error) : blas_claim_buffer(error);
    if (code == SLQ_OK && !(factor(&of) && solve(&of, targets, count)))
        code = error_set(error, SLQ_ERROR_FORMAT,
                         "Eliminate the algebraic equations first, so that E is invertible.",
                         "the descriptor matrix E is singular, or too nearly so to be inverted");
    pool_release(&scratch);
    return code;
}
