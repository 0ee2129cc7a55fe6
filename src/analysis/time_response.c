#include "analysis/time_response.h"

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

/* The loop with one more state, the height w of a step, which stays as it is: s = (z, w) moves by
 * F, and u = -K s. */
typedef struct {
    matrix F, K;
    matrix tick;    /* with a period: exp(H * period * 2^-FRACTION_BITS), on (x, u, w) */
    matrix scratch; /* as large as F, and as tick */
} stepped_loop;

/* exp(H time), where H moves (x, u, w) while u and w are held. Integrators wait for the sample. */
static bool held_flow(const slq_model_data *model, slq_experiment experiment, double time,
                      matrix flow)
{
    const int n = model->states, m = model->inputs, moving = n - model->integrators;
    matrix_fill(flow, 0.0);
    matrix_copy(matrix_block(flow, 0, 0, moving, n),
                matrix_block(model->A[experiment.vertex], 0, 0, moving, n));
    matrix_copy(matrix_block(flow, 0, n, n, m), model->B2[experiment.vertex]);
    if (experiment.excitation != SLQ_INITIAL_STATE)
        matrix_copy(matrix_block(flow, 0, n + m, moving, 1),
                    matrix_block(model->B1, 0, experiment.channel, moving, 1));
    matrix_scale(flow, time);
    return matrix_exponential(flow);
}

static bool extend_loop(const stepped_loop *self, const model_loop *loop, slq_experiment experiment)
{
    const slq_model_data *model = loop->model;
    const int n = loop->n;
    matrix_copy(matrix_block(self->F, 0, 0, n, n), loop->F);
    matrix_copy(matrix_block(self->K, 0, 0, loop->m, n), loop->parts.K);
    AT(self->F, n, n) = loop->step > 0.0 ? 1.0 : 0.0;
    if (experiment.excitation == SLQ_STEP && model->period > 0.0) {
        if (!held_flow(model, experiment, model->period, self->tick))
            return false;
        matrix_copy(matrix_block(self->F, 0, n, model->states, 1),
                    matrix_block(self->tick, 0, self->tick.cols - 1, model->states, 1));
    } else if (experiment.excitation == SLQ_STEP) {
        matrix_copy(matrix_block(self->F, 0, n, n, 1), column_of(loop->G, experiment.channel));
        if (loop->J.data)
            matrix_copy(column_of(self->K, n), column_of(loop->J, experiment.channel));
    }
    return model->period == 0.0 ||
           held_flow(model, experiment, ldexp(model->period, -FRACTION_BITS), self->tick);
}

static void set_start(const model_loop *loop, slq_experiment experiment, matrix s)
{
    const slq_model_data *model = loop->model;
    const int moving = model->states - model->integrators;
    if (experiment.excitation == SLQ_STEP)
        AT(s, loop->n, 0) = 1.0;
    else if (experiment.excitation == SLQ_INITIAL_STATE)
        AT(s, experiment.channel, 0) = 1.0;
    else if (model->period > 0.0) /* just before a sample, which it does not disturb */
        matrix_copy(matrix_block(s, 0, 0, moving, 1),
                    matrix_block(model->B1, 0, experiment.channel, moving, 1));
    else
        matrix_copy(matrix_block(s, 0, 0, loop->n, 1), column_of(loop->G, experiment.channel));
}

static bool follow_continuous(const stepped_loop *self, double interval, matrix s)
{
    matrix_scale(self->F, interval);
    if (!matrix_exponential(self->F))
        return false;
    for (int k = 1; k < s.cols; k++)
        matrix_multiply(column_of(s, k), 1.0, self->F, PLAIN, column_of(s, k - 1), PLAIN, 0.0);
    return true;
}

/* Takes each column to the last sample before its time, and leaves the rest in `ticks`. */
static bool follow_samples(memory_pool *pool, const stepped_loop *self, double samples_apart,
                           double *ticks, matrix s)
{
    double *samples = POOL_ARRAY(pool, double, s.cols);
    if (pool->failed)
        return false;
    for (int k = 0; k < s.cols; k++) {
        const double all_ticks = round(ldexp(k * samples_apart, FRACTION_BITS));
        samples[k] = floor(ldexp(all_ticks, -FRACTION_BITS));
        ticks[k] = all_ticks - ldexp(samples[k], FRACTION_BITS);
        if (k > 0)
            matrix_copy(column_of(s, k), column_of(s, 0));
    }
    apply_powers(self->F, samples, s, matrix_block(self->scratch, 0, 0, s.rows, s.rows));
    return true;
}

bool time_response(const slq_model_data *model, const loop_controller *controller,
                   slq_experiment experiment, matrix states, matrix inputs)
{
    memory_pool pool = {0};
    model_loop loop = model_loop_new(&pool, model, controller, LOOP_MODEL_UNITS);
    const int n = model->states, m = model->inputs, times = states.cols;
    const int size = loop.n + 1, held_size = n + m + 1;
    const stepped_loop stepped = {matrix_new(&pool, size, size), matrix_new(&pool, m, size),
                                  matrix_new(&pool, held_size, held_size),
                                  matrix_new(&pool, size + m, size + m)};
    const matrix s = matrix_new(&pool, size, times), held = matrix_new(&pool, held_size, times);
    double *ticks = POOL_ARRAY(&pool, double, times);
    const double interval = times > 1 ? experiment.horizon / (times - 1) : 0.0;
    bool done = !pool.failed;
    if (done) {
        model_loop_close(&loop, experiment.vertex, controller);
        set_start(&loop, experiment, s);
        done = extend_loop(&stepped, &loop, experiment) &&
               (loop.step > 0.0 ? follow_samples(&pool, &stepped, interval / loop.step, ticks, s)
                                : follow_continuous(&stepped, interval, s));
    }
    if (done) {
        const matrix x = matrix_block(held, 0, 0, n, times), u = matrix_block(held, n, 0, m, times);
        matrix_copy(x, matrix_block(s, 0, 0, n, times));
        matrix_multiply(u, -1.0, stepped.K, PLAIN, s, PLAIN, 0.0);
        matrix_copy(matrix_block(held, n + m, 0, 1, times), matrix_block(s, loop.n, 0, 1, times));
        if (inputs.data)
            matrix_copy(inputs, u);
        if (model->period > 0.0)
            apply_powers(stepped.tick, ticks, held,
                         matrix_block(stepped.scratch, 0, 0, held_size, held_size));
        matrix_copy(states, x);
    }
    pool_release(&pool);
    return done;
}
