#include "problem/problem.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/pattern.h"

#include "problem/controller_states.h"
#include "problem/delays.h"
#include "problem/diagnosis.h"
#include "problem/problem_parts.h"
#include "problem/sampling.h"
#include "problem/time_domain.h"

/* A state that no disturbance excites takes its size from this much of one in neutral units. */
static const double background_noise = 1e-8;
/* Beside the largest variance, less than this is round-off. */
static const double least_variance = 1e-13;
/* The error of a cost whose terms cancel, as a share of the term tr(Q L). */
static const double cost_round_off = 1e-12;
/* The search's margin, as shares of the fastest pole and of the slowest decay. */
static const double margin_of_fastest = 1e-6, margin_of_slowest = 0.1;

/* Sorts the entries by group. Returns the model's index of each. */
static const int *order_by_group(memory_pool *pool, const slq_layout *layout, slq_axis axis,
                                 grouping *groups)
{
    const int size = slq_layout_size(layout, axis), count = slq_layout_groups(layout, axis);
    int *order = POOL_ARRAY(pool, int, size), *start = POOL_ARRAY(pool, int, count + 1);
    *groups = (grouping){count, start};
    for (int group = 0, placed = 0; group < count && !pool->failed; group++) {
        for (int entry = 0; entry < size; entry++)
            if (slq_layout_group_of(layout, axis, entry) == group)
                order[placed++] = entry;
        start[group + 1] = placed;
    }
    return order;
}

static void reorder(matrix target, const int *rows, const int *cols, double *scratch)
{
    const matrix copy = matrix_view(scratch, target.rows, target.cols);
    matrix_copy(copy, target);
    matrix_gather(target, copy, rows, cols);
}

static void reorder_plant(const lq_problem *problem, const lq_plant *plant, double *scratch)
{
    const int *states = problem->state_order, *inputs = problem->input_order;
    for (int v = 0; v < plant->vertices; v++) {
        reorder(plant->A[v], states, states, scratch);
        reorder(plant->B[v], states, inputs, scratch);
    }
    reorder(plant->V, states, states, scratch);
    reorder(plant->Q, states, states, scratch);
    reorder(plant->R, inputs, inputs, scratch);
    reorder(plant->N, states, inputs, scratch);
    if (plant->C.data)
        reorder(plant->C, problem->measurement_order, states, scratch);
    if (plant->W.data) {
        reorder(plant->W, problem->measurement_order, problem->measurement_order, scratch);
        reorder(plant->V_wv, states, problem->measurement_order, scratch);
    }
}

static void read_links(const lq_problem *problem, const slq_layout *layout)
{
    for (int j = 0; j < problem->price.cols; j++)
        for (int i = 0; i < problem->price.rows; i++) {
            const slq_link_rule rule = slq_layout_rule(layout, i, j);
            AT(problem->price, i, j) = slq_layout_price(layout, i, j);
            problem->pinned.on[i + j * problem->price.rows] = rule == SLQ_LINK_PINNED;
            problem->allowed.on[i + j * problem->price.rows] = rule != SLQ_LINK_FORBIDDEN;
        }
}

/* LQR's Gramian with a little more noise on every state, in neutral units. */
static void find_padded_gramian(const lq_plant *neutral, const loop_factors *loop, matrix X)
{
    const double noise = matrix_trace(neutral->V) / neutral->n;
    matrix_copy(X, neutral->V);
    matrix_add_identity(X, noise > 0.0 ? background_noise * noise : 1.0);
    loop_factors_solve(loop, neutral->step, PLAIN, X);
}

/* The geometric mean of the poles' moduli. */
static double mean_rate(const schur_form *loop, double step)
{
    double logarithm = 0.0;
    for (int k = 0; k < loop->T.rows; k++) {
        const s_pole pole = eigenvalue_as_pole(loop->real[k], loop->imaginary[k], step);
        logarithm += log(hypot(pole.real, pole.imaginary)) / loop->T.rows;
    }
    return exp(logarithm);
}

/* What the transforms need to know of LQR's loop, in balanced units. */
typedef struct {
    double *sizes;         /* of the states, in neutral units */
    matrix padded_gramian; /* with a unit diagonal */
    double fastest_rate;
} lqr_loop;

static void take_lqr_solution(lq_problem *problem, const plant_diagnosis *diagnosis,
                              const loop_factors *loop, const double *sizes, matrix X)
{
    const lq_plant neutral = plant_at_vertex(&diagnosis->neutral.plant, diagnosis->vertex);
    const int *states = problem->state_order;
    matrix_copy(X, neutral.V);
    loop_factors_solve(loop, neutral.step, PLAIN, X);
    matrix_gather(problem->lqr_gramian, X, states, states);
    matrix_rescale(problem->lqr_gramian, sizes, -1, sizes, -1);
    matrix_gather(problem->lqr_value, diagnosis->value, states, states);
    matrix_rescale(problem->lqr_value, sizes, 1, sizes, 1);
    matrix_gather(problem->lqr_gain, diagnosis->gain, problem->input_order, states);
    for (int k = 0; k < neutral.n; k++)
        matrix_scale(matrix_block(problem->lqr_gain, 0, k, neutral.m, 1), sizes[k]);
    matrix_copy(problem->model_lqr_gain, diagnosis->gain);
    matrix_rescale(problem->model_lqr_gain, diagnosis->neutral.input_scale, 1,
                   diagnosis->neutral.state_scale, -1);
    const double state_cost = fabs(matrix_dot(problem->balanced.Q, problem->lqr_gramian));
    problem->negligible_cost = cost_round_off * state_cost;
    problem->typical_cost =
        problem->lqr_cost > problem->negligible_cost ? problem->lqr_cost : state_cost;
}

static lqr_loop balance(lq_problem *problem, const plant_diagnosis *diagnosis, memory_pool *scratch)
{
    const neutral_plant *units = &diagnosis->neutral;
    const lq_plant neutral = plant_at_vertex(&units->plant, diagnosis->vertex);
    const int n = neutral.n, m = neutral.m, *states = problem->state_order;
    double *state_scale = POOL_ARRAY(&problem->pool, double, n);
    double *input_scale = POOL_ARRAY(&problem->pool, double, m);
    lqr_loop lqr = {POOL_ARRAY(scratch, double, n), matrix_new(scratch, n, n), 0.0};
    const matrix X = matrix_new(scratch, n, n);
    const loop_factors loop = loop_factors_new(scratch, n, neutral.step);
    if (problem->pool.failed || scratch->failed)
        return lqr;
    /* The diagnosis has proved this loop stable. */
    plant_close_loop(&neutral, 0, diagnosis->gain, loop.schur.T);
    schur_factor(&loop.schur);
    time_domain_of(neutral.step)->prepare(&loop);
    lqr.fastest_rate = time_domain_of(neutral.step)->fastest_rate(&loop.schur, neutral.step);
    problem->balanced.controller_rate = mean_rate(&loop.schur, neutral.step);
    problem->balanced.doubling = doubling_plan_for(&loop.schur, neutral.step > 0.0);
    problem->stability_margin =
        fmin(margin_of_fastest * lqr.fastest_rate, margin_of_slowest * diagnosis->slowest_decay);
    find_padded_gramian(&neutral, &loop, X);
    const double least = least_variance * matrix_norm(X);
    for (int k = 0; k < n; k++) {
        lqr.sizes[k] = sqrt(fmax(AT(X, states[k], states[k]), least));
        state_scale[k] = units->state_scale[states[k]] * lqr.sizes[k];
    }
    for (int k = 0; k < m; k++)
        input_scale[k] = units->input_scale[problem->input_order[k]];
    matrix_gather(lqr.padded_gramian, X, states, states);
    matrix_rescale(lqr.padded_gramian, lqr.sizes, -1, lqr.sizes, -1);
    problem->state_scale = problem->measurement_scale = state_scale;
    problem->input_scale = input_scale;
    plant_rescale(&problem->balanced, state_scale, input_scale);
    take_lqr_solution(problem, diagnosis, &loop, lqr.sizes, X);
    return lqr;
}

/* Gives each output a variance of 1 under LQR. */
static void balance_outputs(lq_problem *problem, double period, matrix gramian,
                            memory_pool *scratch)
{
    lq_plant *plant = &problem->balanced;
    const int p = plant->C.rows;
    double *scale = POOL_ARRAY(&problem->pool, double, p);
    bool *is_noisy = POOL_ARRAY(&problem->pool, bool, p);
    const matrix Y = matrix_new(scratch, p, p), product = matrix_clone(scratch, plant->C);
    if (problem->pool.failed || scratch->failed)
        return;
    plant_measured_covariance(plant, gramian, Y, product);
    for (int k = 0; k < p; k++) {
        scale[k] = AT(Y, k, k) > 0.0 ? sqrt(AT(Y, k, k)) : 1.0;
        matrix_scale(matrix_block(plant->C, k, 0, 1, plant->n), 1.0 / scale[k]);
        if (plant->W.data) {
            is_noisy[k] = AT(plant->W, k, k) > 0.0;
            matrix_scale(matrix_block(plant->V_wv, 0, k, plant->n, 1), 1.0 / scale[k]);
        }
    }
    if (plant->W.data)
        matrix_rescale(plant->W, scale, -1, scale, -1);
    if (plant->W.data && plant->step == 0.0 && period == 0.0)
        plant->is_noisy = is_noisy;
    problem->measurement_scale = scale;
}

/* Drift comes after the delays, which carry it too, and before the controller's states. */
static void transform(lq_problem *problem, const plant_diagnosis *diagnosis, const lqr_loop *lqr,
                      memory_pool *scratch)
{
    const slq_model_data *model = &diagnosis->data;
    memory_pool *pool = &problem->pool;
    lq_plant *plant = &problem->balanced;
    if (plant->C.data)
        balance_outputs(problem, model->period, lqr->padded_gramian, scratch);
    if (model->period > 0.0 && !pool->failed)
        *plant = plant_sampled(pool, plant, model, problem->state_order);
    if (slq_layout_longest_delay(model->layout) > 0 && !pool->failed)
        *plant = plant_delayed(pool, plant, model->layout);
    const drift_modes drift =
        drift_in_units(pool, diagnosis->drift, problem->state_order, lqr->sizes);
    if (model->allow_drift && !pool->failed)
        drift_stabilise(pool, plant, drift, lqr->fastest_rate);
    if (model->order > 0 && !pool->failed)
        *plant = plant_with_controller_states(pool, plant, model->order);
    plant->drifts = drift.unexcited.data || drift.unseen.data;
    plant->covers_vertices = model->period > 0.0 || plant->drifts;
    if (!pool->failed && !scratch->failed)
        problem_extend_terms(problem);
    if (!pool->failed && !scratch->failed)
        problem_find_first_gains(problem, diagnosis->vertex);
}

static void read_requirements(lq_problem *problem, const slq_requirements *require)
{
    problem->require = *require;
    if (!require->max_input_rms.data || problem->pool.failed)
        return;
    const matrix limits = problem->require.max_input_rms =
        matrix_new(&problem->pool, problem->balanced.m, 1);
    for (int i = 0; i < limits.rows && limits.data; i++)
        AT(limits, i, 0) = !plant_is_actuator(&problem->balanced, i)
                               ? (double)INFINITY
                               : slq_requirements_input_rms(require, problem->input_order[i]) /
                                     problem->input_scale[i];
}

static bool build(lq_problem *problem, const plant_diagnosis *diagnosis)
{
    memory_pool *pool = &problem->pool, scratch = {0};
    const slq_layout *layout = slq_model_get(diagnosis->model)->layout;
    lq_plant *natural = &problem->natural;
    *natural = plant_from_model(pool, &diagnosis->data);
    problem->state_order = order_by_group(pool, layout, SLQ_STATES, &natural->measurements);
    problem->measurement_order =
        order_by_group(pool, layout, SLQ_MEASUREMENTS, &natural->measurements);
    problem->input_order = order_by_group(pool, layout, SLQ_INPUTS, &natural->inputs);
    const int n = natural->n, m = natural->m, order = (int)fmax(fmax(n, m), natural->C.rows);
    problem->model_lqr_gain = matrix_new(pool, m, n);
    problem->lqr_gain = matrix_new(pool, m, n);
    problem->lqr_value = matrix_new(pool, n, n);
    problem->lqr_gramian = matrix_new(pool, n, n);
    problem->lqr_cost = diagnosis->verdict.lqr_cost;
    problem->open_loop_cost = diagnosis->open_loop_cost;
    problem->price = matrix_new(pool, natural->inputs.count, natural->measurements.count);
    problem->pinned = pattern_new(pool, problem->price.rows, problem->price.cols);
    problem->allowed = pattern_new(pool, problem->price.rows, problem->price.cols);
    const matrix room = matrix_new(&scratch, order, order);
    if (!pool->failed && !scratch.failed) {
        read_links(problem, layout);
        reorder_plant(problem, natural, room.data);
        problem->balanced = plant_clone(pool, natural);
        const lqr_loop lqr = balance(problem, diagnosis, &scratch);
        if (!pool->failed && !scratch.failed)
            transform(problem, diagnosis, &lqr, &scratch);
        if (!scratch.failed)
            read_requirements(problem, &slq_model_get(diagnosis->model)->require);
    }
    const bool built = !pool->failed && !scratch.failed;
    pool_release(&scratch);
    return built;
}

slq_code problem_create(const slq_model *model, const stop_token *stop, lq_problem **created,
                        slq_notes **notes, slq_error *error)
{
    plant_diagnosis diagnosis;
    *created = NULL;
    if (slq_model_check(model, error) != SLQ_OK)
        return SLQ_ERROR_ARGUMENT;
    slq_code code = diagnosis_require(&diagnosis, model, EVERY_VERTEX, stop, error);
    if (code == SLQ_OK) {
        lq_problem *problem = calloc(1, sizeof *problem);
        if (problem && build(problem, &diagnosis) &&
            (!notes || notes_add_all(notes, diagnosis.warnings))) {
            pool_trim(&problem->pool);
            *created = problem;
        } else {
            problem_destroy(problem);
            code = error_no_memory(error);
        }
    }
    diagnosis_release(&diagnosis);
    return code;
}

void problem_destroy(lq_problem *problem)
{
    if (!problem)
        return;
    pool_release(&problem->pool);
    free(problem);
}

double problem_link_cost(const lq_problem *problem, slq_pattern pattern)
{
    double cost = 0.0;
    for (int block = 0; block < pattern_size(pattern); block++)
        if (pattern.on[block])
            cost += problem->price.data[block];
    return cost;
}

bool problem_allows_lqr(const lq_problem *problem)
{
    return problem->balanced.vertices == 1 && plant_reads_state(&problem->balanced) &&
           slq_pattern_count(problem->allowed) == pattern_size(problem->allowed) &&
           !slq_requirements_any(&problem->require);
}

bool problem_link_can_fail(const lq_problem *problem, int block)
{
    const int rows = problem->allowed.rows;
    return !problem->pinned.on[block] &&
           (rows != problem->allowed.cols || block % rows != block / rows);
}

const char *relaxation_obstacle(const slq_model_data *model)
{
    if (model->feedback == SLQ_FEEDBACK_OUTPUT)
        return "output feedback";
    if (model->order > 0)
        return "a controller with states";
    if (slq_layout_longest_delay(model->layout) > 0)
        return "a loop with delays";
    if (model->allow_drift)
        return "a loop that may drift";
    /* Each sampled vertex has weights of its own, and the plants between are not their mixtures. */
    return model->period > 0.0 && model->vertices > 1 ? "a sampled polytope" : NULL;
}
