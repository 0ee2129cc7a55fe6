#include "analysis/impulse_response.h"

#include <math.h>

#include "linalg/exponential.h"

/* Time between two samples is resolved to 2^-FRACTION_BITS of the period. */
enum { FRACTION_BITS = 26 };

static matrix column_of(matrix whole, int col)
{
    return matrix_block(whole, 0, col, whole.rows, 1);
}

/* Multiplies column k by P^powers[k], by repeated squaring. P and the powers are used up. */
static void apply_powers(matrix P, double *powers, matrix columns, matrix scratch)
{
    for (bool remains = true; remains;) {
        remains = false;
        for (int k = 0; k < columns.cols; k++) {
            if (fmod(powers[k], 2.0) == 1.0) {
                matrix_copy(column_of(scratch, 0), column_of(columns, k));
                matrix_multiply(column_of(columns, k), 1.0, P, PLAIN, column_of(scratch, 0), PLAIN,
                                0.0);
            }
            powers[k] = floor(0.5 * powers[k]);
            remains = remains || (powers[k] > 0.0 && isfinite(powers[k]));
        }
        matrix_copy(scratch, P);
        matrix_multiply(P, 1.0, scratch, PLAIN, scratch, PLAIN, 0.0);
    }
}

static bool follow_continuous(const model_loop *loop, double interval, matrix z)
{
    matrix_scale(loop->F, interval);
    if (!matrix_exponential(loop->F))
        return false;
    for (int k = 1; k < z.cols; k++)
        matrix_multiply(column_of(z, k), 1.0, loop->F, PLAIN, column_of(z, k - 1), PLAIN, 0.0);
    return true;
}

/* From z at the last sample to x so many ticks later, under the held input. */
static bool follow_between_samples(memory_pool *pool, const model_loop *loop, int vertex,
                                   double *ticks, matrix z)
{
    const slq_model_data *model = loop->model;
    const int n = model->states, m = model->inputs, moving = n - model->integrators;
    const matrix flow = matrix_new(pool, n + m, n + m), scratch = matrix_new(pool, n + m, n + m);
    const matrix held = matrix_new(pool, n + m, z.cols);
    if (pool->failed)
        return false;
    const matrix x = matrix_block(held, 0, 0, n, z.cols), plant = matrix_block(z, 0, 0, n, z.cols);
    matrix_copy(x, plant);
    matrix_multiply(matrix_block(held, n, 0, m, z.cols), -1.0, loop->parts.K, PLAIN, z, PLAIN, 0.0);
    matrix_copy(matrix_block(flow, 0, 0, moving, n),
                matrix_block(model->A[vertex], 0, 0, moving, n));
    matrix_copy(matrix_block(flow, 0, n, n, m), model->B2[vertex]);
    matrix_scale(flow, ldexp(loop->step, -FRACTION_BITS));
    if (!matrix_exponential(flow))
        return false;
    apply_powers(flow, ticks, held, scratch);
    matrix_copy(plant, x);
    return true;
}

static bool follow_samples(memory_pool *pool, const model_loop *loop, int vertex, double interval,
                           matrix z)
{
    double *samples = POOL_ARRAY(pool, double, z.cols), *ticks = POOL_ARRAY(pool, double, z.cols);
    if (pool->failed)
        return false;
    for (int k = 0; k < z.cols; k++) {
        const double all_ticks = round(ldexp(k * interval / loop->step, FRACTION_BITS));
        samples[k] = floor(ldexp(all_ticks, -FRACTION_BITS));
        ticks[k] = all_ticks - ldexp(samples[k], FRACTION_BITS);
        if (k > 0)
            matrix_copy(column_of(z, k), column_of(z, 0));
    }
    apply_powers(loop->F, samples, z, loop->M);
    return loop->model->period == 0.0 || follow_between_samples(pool, loop, vertex, ticks, z);
}

bool impulse_response(const slq_model_data *model, const loop_controller *controller, int vertex,
                      int disturbance, double horizon, matrix states)
{
    memory_pool pool = {0};
    model_loop loop = model_loop_new(&pool, model, controller, LOOP_MODEL_UNITS);
    const matrix z = matrix_new(&pool, loop.n, states.cols);
    bool done = !pool.failed;
    if (done) {
        const double interval = states.cols > 1 ? horizon / (states.cols - 1) : 0.0;
        const int moving = model->states - model->integrators;
        model_loop_close(&loop, vertex, controller);
        /* With a period the impulse comes just before a sample, which it does not disturb. */
        if (model->period > 0.0)
            matrix_copy(matrix_block(z, 0, 0, moving, 1),
                        matrix_block(model->B1, 0, disturbance, moving, 1));
        else
            matrix_copy(column_of(z, 0), column_of(loop.G, disturbance));
        done = loop.step > 0.0 ? follow_samples(&pool, &loop, vertex, interval, z)
                               : follow_continuous(&loop, interval, z);
    }
    if (done)
        matrix_copy(states, matrix_block(z, 0, 0, states.rows, states.cols));
    pool_release(&pool);
    return done;
}
