#include "analysis/model_loop.h"

#include <assert.h>
#include <math.h>

#include "problem/scaling.h"

/* Any positive scales give the same loop, so an error in them could not hide a fault. */
static unit_scaling choose_units(memory_pool *pool, const slq_model_data *model, loop_units units)
{
    if (units == LOOP_NEUTRAL_UNITS)
        return unit_scaling_new(pool, model, SCALE_BY_POWERS_OF_TWO);
    const matrix ones = matrix_new(pool, model->states + model->inputs, 1);
    if (ones.data)
        matrix_fill(ones, 1.0);
    return (unit_scaling){.state_scale = ones.data, .input_scale = ones.data};
}

static void scale_noise_and_weights(const model_loop *loop)
{
    const feedback_loop *parts = &loop->parts;
    const double *states = loop->state_scale, *inputs = loop->input_scale;
    for (int k = 0; k < loop->n; k++)
        matrix_scale(matrix_block(loop->G, k, 0, 1, loop->G.cols), 1.0 / states[k]);
    matrix_multiply(parts->V, 1.0, loop->G, PLAIN, loop->G, TRANSPOSED, 0.0);
    matrix_rescale(parts->Q, states, 1, states, 1);
    matrix_rescale(parts->N, states, 1, inputs, 1);
    matrix_rescale(parts->R, inputs, 1, inputs, 1);
    matrix_symmetrise(parts->V, 0.5);
    matrix_symmetrise(parts->Q, 0.5);
    matrix_symmetrise(parts->R, 0.5);
}

model_loop model_loop_new(memory_pool *pool, const slq_model_data *model, loop_units units)
{
    const int n = model->states, m = model->inputs;
    const unit_scaling scaling = choose_units(pool, model, units);
    const model_loop loop = {
        .model = model,
        .n = n,
        .m = m,
        .state_scale = scaling.state_scale,
        .input_scale = scaling.input_scale,
        .parts = {.A = matrix_new(pool, n, n),
                  .B = matrix_new(pool, n, m),
                  .K = matrix_new(pool, m, n),
                  .V = matrix_new(pool, n, n),
                  .Q = matrix_clone(pool, model->Q),
                  .N = matrix_clone(pool, model->N),
                  .R = matrix_clone(pool, model->R)},
        .F = matrix_new(pool, n, n),
        .G = matrix_clone(pool, model->B1),
        .M = matrix_new(pool, n, n),
        .wide = matrix_new(pool, m, n),
    };
    if (scaling.state_scale && !pool->failed)
        scale_noise_and_weights(&loop);
    return loop;
}

void model_loop_close(model_loop *loop, int vertex, matrix K)
{
    assert(vertex >= 0 && vertex < loop->model->vertices);
    assert(!K.data || (K.rows == loop->m && K.cols == loop->n));
    const feedback_loop *parts = &loop->parts;
    matrix_copy(parts->A, loop->model->A[vertex]);
    matrix_rescale(parts->A, loop->state_scale, -1, loop->state_scale, 1);
    matrix_copy(parts->B, loop->model->B2[vertex]);
    matrix_rescale(parts->B, loop->state_scale, -1, loop->input_scale, 1);
    if (K.data)
        matrix_copy(parts->K, K);
    else
        matrix_fill(parts->K, 0.0);
    matrix_rescale(parts->K, loop->input_scale, -1, loop->state_scale, 1);
    feedback_dynamics(parts, loop->F);
    feedback_weight(parts, loop->M, loop->wide);
}

loop_cost model_loop_worst_cost(model_loop *loop, cost_certifier *certifier, matrix K)
{
    loop_cost worst = {0.0, 0.0};
    for (int vertex = 0; vertex < loop->model->vertices && isfinite(worst.value); vertex++) {
        model_loop_close(loop, vertex, K);
        worst.value = fmax(worst.value, certified_cost(certifier, &loop->parts));
        worst.round_off = fmax(worst.round_off, certifier->round_off);
    }
    return worst;
}
