/* Participation factors, after Perez-Arriaga, Verghese and Schweppe (1982). */
#include <lapacke.h>
#include <math.h>

#include "analysis/queries.h"
#include "base/error.h"

/* LAPACK needs 4 numbers for each state, and runs its blocked code with more. */
enum { WORK_PER_STATE = 128 };

/* A complex pair shares two columns: the real and the imaginary part. */
static double entry_size(matrix vectors, int state, int pole, double imaginary)
{
    const int partner = imaginary > 0.0 ? pole + 1 : pole - 1;
    return hypot(AT(vectors, state, pole), imaginary == 0.0 ? 0.0 : AT(vectors, state, partner));
}

static void fill_shares(matrix poles, matrix left, matrix right, matrix shares)
{
    for (int pole = 0; pole < poles.rows; pole++) {
        double sum = 0.0;
        for (int state = 0; state < poles.rows; state++) {
            AT(shares, state, pole) = entry_size(left, state, pole, AT(poles, pole, 1)) *
                                      entry_size(right, state, pole, AT(poles, pole, 1));
            sum += AT(shares, state, pole);
        }
        for (int state = 0; sum > 0.0 && state < poles.rows; state++)
            AT(shares, state, pole) /= sum;
    }
}

slq_code query_modes(const slq_model *model, const loop_controller *controller, int vertex,
                     matrix poles, matrix shares, slq_error *error)
{
    const slq_model_data *data = slq_model_get(model);
    const int n = loop_states(data, controller);
    if (vertex < 0 || vertex >= data->vertices)
        return query_wrong_call(error, "the model has no such vertex");
    if (!poles.data || poles.rows != n || poles.cols != 2 || poles.stride < n || !shares.data ||
        shares.rows != n || shares.cols != n || shares.stride < n)
        return query_wrong_call(error, "the poles and the shares need a row for each state");
    memory_pool pool = {0};
    model_loop loop = model_loop_new(&pool, data, controller, LOOP_MODEL_UNITS);
    const matrix left = matrix_new(&pool, n, n), right = matrix_new(&pool, n, n);
    double *work = POOL_ARRAY(&pool, double, WORK_PER_STATE *n);
    if (pool.failed) {
        pool_release(&pool);
        return error_no_memory(error);
    }
    model_loop_close(&loop, vertex, controller);
    const bool found =
        matrix_is_finite(loop.F) &&
        LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'V', 'V', n, loop.F.data, loop.F.stride,
                           &AT(poles, 0, 0), &AT(poles, 0, 1), left.data, left.stride, right.data,
                           right.stride, work, WORK_PER_STATE * n) == 0;
    if (found)
        fill_shares(poles, left, right, shares);
    pool_release(&pool);
    return found ? SLQ_OK
                 : error_set(error, SLQ_ERROR_NO_RESULT, "Check that the gain is finite.",
                             "the poles cannot be computed");
}
