#include "analysis/model_loop.h"

#include <assert.h>
#include <math.h>

#include "base/error.h"
#include "problem/scaling.h"

static bool reads_outputs(const loop_controller *controller)
{
    return controller->layout && slq_layout_measured(controller->layout) == SLQ_OUTPUTS;
}

static int count_measurements(const slq_model_data *model, const loop_controller *controller)
{
    return reads_outputs(controller) ? model->outputs : model->states;
}

static int longest_delay(const loop_controller *controller)
{
    return controller->layout ? slq_layout_longest_delay(controller->layout) : 0;
}

int loop_states(const slq_model_data *model, const loop_controller *controller)
{
    return model->states + longest_delay(controller) * count_measurements(model, controller) +
           controller->Ac.rows;
}

int controller_state_owner(const loop_controller *controller, int state)
{
    return state / (controller->Bc.rows / slq_layout_groups(controller->layout, SLQ_INPUTS));
}

/* A power of two near the size of an output. */
static double output_scale(matrix C, const double *state_scale, int output)
{
    double size = 0.0;
    for (int j = 0; j < C.cols; j++)
        size = fmax(size, fabs(AT(C, output, j)) * state_scale[j]);
    return isnormal(size) ? ldexp(1.0, ilogb(size)) : 1.0;
}

/* Any positive scales give the same loop, so an error in them could not hide a fault. */
static void choose_units(memory_pool *pool, model_loop *loop, loop_units units)
{
    const int n = loop->model->states, p = loop->measurements;
    const matrix ones = matrix_new(pool, loop->n + loop->m + p, 1);
    const unit_scaling neutral = units == LOOP_NEUTRAL_UNITS
                                     ? unit_scaling_new(pool, loop->model, SCALE_BY_POWERS_OF_TWO)
                                     : (unit_scaling){0};
    if (pool->failed)
        return;
    matrix_fill(ones, 1.0);
    double *states = ones.data, *inputs = states + loop->n, *measurements = inputs + loop->m;
    loop->state_scale = states;
    loop->input_scale = neutral.input_scale ? neutral.input_scale : inputs;
    loop->measurement_scale = measurements;
    if (!neutral.state_scale)
        return;
    for (int k = 0; k < n; k++)
        states[k] = neutral.state_scale[k];
    for (int k = 0; k < p; k++)
        measurements[k] = loop->C.data ? output_scale(loop->C, states, k) : states[k];
    for (int k = 0; k < p * loop->longest_delay; k++)
        states[n + k] = measurements[k % p];
}

static void divide_rows(matrix target, const double *scale)
{
    for (int j = 0; j < target.cols; j++)
        for (int i = 0; i < target.rows; i++)
            AT(target, i, j) /= scale[i];
}

model_loop model_loop_new(memory_pool *pool, const slq_model_data *model,
                          const loop_controller *controller, loop_units units)
{
    const int n = loop_states(model, controller), m = model->inputs, own = controller->Ac.rows;
    const int p = count_measurements(model, controller), noises = model->B1.cols;
    const bool noisy = reads_outputs(controller) && model->D21.data;
    model_loop loop = {
        .model = model,
        .n = n,
        .m = m,
        .measurements = p,
        .longest_delay = longest_delay(controller),
        .own = own,
        .step = model->period > 0.0 ? model->period : model->dt,
        .C = reads_outputs(controller) ? matrix_clone(pool, model->C2) : (matrix){0},
        .H = noisy ? matrix_clone(pool, model->D21) : (matrix){0},
        .parts = {.A = matrix_new(pool, n, n),
                  .B = matrix_new(pool, n, m),
                  .K = matrix_new(pool, m, n),
                  .V = matrix_new(pool, n, n),
                  .Q = matrix_new(pool, n, n),
                  .N = matrix_new(pool, n, m),
                  .R = matrix_new(pool, m, m)},
        .F = matrix_new(pool, n, n),
        .G = matrix_new(pool, n, noises),
        .M = matrix_new(pool, n, n),
        .J = noisy ? matrix_new(pool, m, noises) : (matrix){0},
        .held = model->period > 0.0 ? held_plant_new(pool, model->states, m) : (held_plant){0},
        .held_vertex = -1,
        .drift = model->allow_drift ? drift_split_new(pool, n, m) : (drift_split){0},
        .wide = matrix_new(pool, m, n),
        .reads_now =
            reads_outputs(controller) ? matrix_new(pool, m > own ? m : own, p) : (matrix){0},
    };
    choose_units(pool, &loop, units);
    if (pool->failed)
        return loop;
    if (loop.C.data)
        matrix_rescale(loop.C, loop.measurement_scale, -1, loop.state_scale, 1);
    divide_rows(loop.H, loop.measurement_scale);
    if (noisy && model->period > 0.0)
        matrix_scale(loop.H, 1.0 / sqrt(model->period));
    return loop;
}

cost_certifier model_loop_certifier(memory_pool *pool, const model_loop *loop)
{
    return cost_certifier_for_step(pool, loop->n, loop->m, loop->step);
}

/* The plant's corner of each matrix of the loop. */
static feedback_loop plant_corners(const model_loop *loop)
{
    const feedback_loop *parts = &loop->parts;
    const int n = loop->model->states, m = loop->m;
    return (feedback_loop){.A = matrix_block(parts->A, 0, 0, n, n),
                           .B = matrix_block(parts->B, 0, 0, n, m),
                           .V = matrix_block(parts->V, 0, 0, n, n),
                           .Q = matrix_block(parts->Q, 0, 0, n, n),
                           .N = matrix_block(parts->N, 0, 0, n, m),
                           .R = parts->R};
}

static void copy_scaled(matrix target, matrix source, const double *rows, int row_power,
                        const double *cols)
{
    matrix_copy(target, source);
    matrix_rescale(target, rows, row_power, cols, 1);
}

/* The model's own plant, with zeros around it. */
static void load_plant(const model_loop *loop, int vertex)
{
    const slq_model_data *model = loop->model;
    const feedback_loop *parts = &loop->parts, plant = plant_corners(loop);
    const double *states = loop->state_scale, *inputs = loop->input_scale;
    const matrix cleared[] = {parts->A, parts->B, parts->K, parts->V, parts->Q, parts->N, loop->G};
    for (size_t k = 0; k < sizeof cleared / sizeof *cleared; k++)
        matrix_fill(cleared[k], 0.0);
    copy_scaled(plant.A, model->A[vertex], states, -1, states);
    copy_scaled(plant.B, model->B2[vertex], states, -1, inputs);
    copy_scaled(plant.Q, model->Q, states, 1, states);
    copy_scaled(plant.N, model->N, states, 1, inputs);
    copy_scaled(plant.R, model->R, inputs, 1, inputs);
    matrix_symmetrise(plant.Q, 0.5);
    matrix_symmetrise(plant.R, 0.5);
    matrix_copy(matrix_block(loop->G, 0, 0, model->states, loop->G.cols), model->B1);
    divide_rows(loop->G, states);
}

/* Integrators rest between the samples, and then add what that sample has measured. */
static void sample_plant(model_loop *loop)
{
    held_plant *held = &loop->held;
    const feedback_loop plant = plant_corners(loop);
    const int n = plant.A.rows, m = loop->m, count = loop->model->integrators, moving = n - count;
    const matrix G = matrix_block(loop->G, 0, 0, moving, loop->G.cols);
    matrix_fill(held->flow, 0.0);
    matrix_fill(held->noise, 0.0);
    matrix_copy(matrix_block(held->flow, 0, 0, moving, n), matrix_block(plant.A, 0, 0, moving, n));
    matrix_copy(matrix_block(held->flow, 0, n, n, m), plant.B);
    matrix_multiply(matrix_block(held->noise, 0, 0, moving, moving), 1.0, G, PLAIN, G, TRANSPOSED,
                    0.0);
    matrix_copy(matrix_block(held->weight, 0, 0, n, n), plant.Q);
    matrix_copy(matrix_block(held->weight, 0, n, n, m), plant.N);
    matrix_transpose(matrix_block(held->weight, n, 0, m, n), plant.N);
    matrix_copy(matrix_block(held->weight, n, n, m, m), plant.R);
    held_plant_sample(held, loop->step);
    matrix_add(matrix_block(held->flow, moving, 0, count, n), loop->step,
               matrix_block(plant.A, moving, 0, count, n));
}

/* Replaces the continuous plant in the loop by the sampled one. */
static void hold_plant(model_loop *loop, int vertex)
{
    const held_plant *held = &loop->held;
    const feedback_loop plant = plant_corners(loop);
    const int n = plant.A.rows, m = loop->m;
    if (loop->held_vertex != vertex)
        sample_plant(loop);
    loop->held_vertex = vertex;
    matrix_copy(plant.A, matrix_block(held->flow, 0, 0, n, n));
    matrix_copy(plant.B, matrix_block(held->flow, 0, n, n, m));
    matrix_copy(plant.V, held->noise);
    matrix_copy(plant.Q, matrix_block(held->weight, 0, 0, n, n));
    matrix_copy(plant.N, matrix_block(held->weight, 0, n, n, m));
    matrix_copy(plant.R, matrix_block(held->weight, n, n, m, m));
    /* What is left of B1 is an integrator's sensor noise: T times a noise of variance 1 / T. */
    matrix_fill(matrix_block(loop->G, 0, 0, n - loop->model->integrators, loop->G.cols), 0.0);
    matrix_scale(loop->G, sqrt(loop->step));
}

/* The place in z of a measurement that is so many samples old. */
static int past_state(const model_loop *loop, int measurement, int delay)
{
    return loop->model->states + (delay - 1) * loop->measurements + measurement;
}

static void add_delay_line(const model_loop *loop)
{
    const int n = loop->model->states, p = loop->measurements,
              older = p * (loop->longest_delay - 1);
    const matrix newest = matrix_block(loop->parts.A, n, 0, p, n);
    if (loop->C.data)
        matrix_copy(newest, loop->C);
    else
        matrix_set_identity(newest, 1.0);
    if (loop->H.data)
        matrix_copy(matrix_block(loop->G, n, 0, p, loop->G.cols), loop->H);
    for (int k = 0; k < older; k++)
        AT(loop->parts.A, n + p + k, n + k) = 1.0;
}

void model_loop_add_reading(const model_loop *loop, int input, int measurement, int delay,
                            double gain, matrix row)
{
    const double scaled = gain * loop->measurement_scale[measurement] / loop->input_scale[input];
    if (delay == 0 && loop->C.data)
        matrix_add(matrix_block(row, 0, 0, 1, loop->C.cols), scaled,
                   matrix_block(loop->C, measurement, 0, 1, loop->C.cols));
    else
        AT(row, 0, delay == 0 ? measurement : past_state(loop, measurement, delay)) += scaled;
}

static int delay_of(const model_loop *loop, const loop_controller *controller, bool of_inputs,
                    int row, int col)
{
    if (loop->longest_delay == 0)
        return 0;
    const slq_layout *layout = controller->layout;
    return slq_layout_delay(layout,
                            of_inputs ? slq_layout_group_of(layout, SLQ_INPUTS, row)
                                      : controller_state_owner(controller, row),
                            slq_layout_group_of(layout, SLQ_MEASUREMENTS, col));
}

/* Writes K y, or else Bc y, as on_state z + on_noise w. */
static void connect(const model_loop *loop, const loop_controller *controller, bool of_inputs,
                    matrix on_state, matrix on_noise)
{
    const matrix gain = of_inputs ? controller->K : controller->Bc;
    const matrix on_plant = matrix_block(on_state, 0, 0, on_state.rows, loop->model->states);
    const matrix now = loop->C.data
                           ? matrix_block(loop->reads_now, 0, 0, on_state.rows, loop->measurements)
                           : on_plant;
    for (int j = 0; j < now.cols; j++)
        for (int i = 0; i < now.rows; i++) {
            const int delay = delay_of(loop, controller, of_inputs, i, j);
            const double entry = gain.data ? AT(gain, i, j) * loop->measurement_scale[j] /
                                                 (of_inputs ? loop->input_scale[i] : 1.0)
                                           : 0.0;
            AT(now, i, j) = delay == 0 ? entry : 0.0;
            if (delay > 0)
                AT(on_state, i, past_state(loop, j, delay)) = entry;
        }
    if (loop->C.data)
        matrix_multiply(on_plant, 1.0, now, PLAIN, loop->C, PLAIN, 0.0);
    if (loop->H.data)
        matrix_multiply(on_noise, 1.0, now, PLAIN, loop->H, PLAIN, 0.0);
}

static void add_controller_states(const model_loop *loop, const loop_controller *controller)
{
    const int own = loop->own, first = loop->n - own;
    const matrix Cc = matrix_block(loop->parts.K, 0, first, loop->m, own);
    connect(loop, controller, false, matrix_block(loop->parts.A, first, 0, own, loop->n),
            matrix_block(loop->G, first, 0, own, loop->G.cols));
    matrix_copy(matrix_block(loop->parts.A, first, first, own, own), controller->Ac);
    matrix_copy(Cc, controller->Cc);
    divide_rows(Cc, loop->input_scale);
}

/* tr(R J J'). White noise in a continuous input has no finite variance. */
static double sensor_noise_cost(const model_loop *loop)
{
    if (loop->step == 0.0)
        return matrix_norm(loop->J) == 0.0 ? 0.0 : (double)INFINITY;
    double cost = 0.0;
    for (int k = 0; k < loop->J.cols; k++)
        for (int j = 0; j < loop->m; j++)
            for (int i = 0; AT(loop->J, j, k) != 0.0 && i < loop->m; i++)
                cost += AT(loop->J, i, k) * AT(loop->parts.R, i, j) * AT(loop->J, j, k);
    return cost;
}

static void form_loop(const model_loop *loop)
{
    feedback_dynamics(&loop->parts, loop->F);
    feedback_weight(&loop->parts, loop->M, loop->wide);
}

void model_loop_close(model_loop *loop, int vertex, const loop_controller *controller)
{
    const feedback_loop *parts = &loop->parts;
    assert(vertex >= 0 && vertex < loop->model->vertices && controller->Ac.rows == loop->own);
    assert(!controller->K.data ||
           (controller->K.rows == loop->m && controller->K.cols == loop->measurements));
    load_plant(loop, vertex);
    if (loop->model->period > 0.0)
        hold_plant(loop, vertex);
    if (loop->longest_delay > 0)
        add_delay_line(loop);
    connect(loop, controller, true, parts->K, loop->J);
    if (loop->own > 0)
        add_controller_states(loop, controller);
    loop->offset = loop->held.between;
    if (loop->J.data) {
        matrix_multiply(loop->G, -1.0, parts->B, PLAIN, loop->J, PLAIN, 1.0);
        loop->offset += sensor_noise_cost(loop);
    }
    matrix_multiply(parts->V, 1.0, loop->G, PLAIN, loop->G, TRANSPOSED, 1.0);
    matrix_symmetrise(parts->V, 0.5);
    form_loop(loop);
}

void model_loop_set_drift_aside(model_loop *loop)
{
    if (loop->drift.count == 0)
        return;
    drift_split_apply(&loop->drift, &loop->parts);
    form_loop(loop);
}

void model_loop_close_apart_from_drift(model_loop *loop, int vertex,
                                       const loop_controller *controller)
{
    model_loop_close(loop, vertex, controller);
    if (loop->model->allow_drift)
        drift_split_find(&loop->drift, &loop->parts, loop->F, loop->M, loop->step > 0.0);
    model_loop_set_drift_aside(loop);
}

double model_loop_cost(const model_loop *loop, cost_certifier *certifier)
{
    const double cost = certified_cost(certifier, &loop->parts) + loop->offset;
    return isnan(cost) ? (double)INFINITY : cost;
}

loop_cost model_loop_worst_cost(model_loop *loop, cost_certifier *certifier,
                                const loop_controller *controller)
{
    loop_cost worst = {0.0, 0.0};
    for (int vertex = 0; vertex < loop->model->vertices && isfinite(worst.value); vertex++) {
        model_loop_close_apart_from_drift(loop, vertex, controller);
        worst.value = fmax(worst.value, model_loop_cost(loop, certifier));
        worst.round_off = fmax(worst.round_off, certifier->round_off);
    }
    return worst;
}

slq_code controller_cost(const slq_model_data *model, const loop_controller *controller,
                         double *cost, slq_error *error)
{
    memory_pool pool = {0};
    model_loop loop = model_loop_new(&pool, model, controller, LOOP_NEUTRAL_UNITS);
    cost_certifier certifier = model_loop_certifier(&pool, &loop);
    const bool fits = !pool.failed;
    if (fits)
        *cost = model_loop_worst_cost(&loop, &certifier, controller).value;
    pool_release(&pool);
    return fits ? SLQ_OK : error_no_memory(error);
}
