#include "problem/problem.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/pattern.h"
#include "linalg/lyapunov.h"
#include "model/model.h"
#include "problem/diagnosis.h"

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

/* How large each state is in the LQR loop, in neutral units and the solvers' order. */
static void find_sizes(const lq_problem *problem, const lq_plant *neutral, const schur_form *loop,
                       matrix X, double *sizes)
{
    const double noise = matrix_trace(neutral->V) / neutral->n;
    matrix_copy(X, neutral->V);
    matrix_add_identity(X, noise > 0.0 ? background_noise * noise : 1.0);
    lyapunov_solve(loop, PLAIN, X);
    const double least = least_variance * matrix_norm(X);
    for (int k = 0; k < neutral->n; k++)
        sizes[k] = sqrt(fmax(AT(X, problem->state_order[k], problem->state_order[k]), least));
}

static void balance(lq_problem *problem, const plant_diagnosis *diagnosis, memory_pool *scratch)
{
    const neutral_plant *neutral = &diagnosis->neutral;
    const int n = neutral->plant.n, m = neutral->plant.m, *states = problem->state_order;
    double *state_scale = POOL_ARRAY(&problem->pool, double, n);
    double *input_scale = POOL_ARRAY(&problem->pool, double, m);
    double *sizes = POOL_ARRAY(scratch, double, n);
    const matrix X = matrix_new(scratch, n, n);
    const schur_form loop = schur_new(scratch, n);
    if (problem->pool.failed || scratch->failed)
        return;
    /* The diagnosis has proved this loop stable. */
    plant_close_loop(&neutral->plant, diagnosis->vertex, diagnosis->gain, loop.T);
    schur_factor(&loop);
    problem->stability_margin =
        fmin(margin_of_fastest * schur_radius(&loop), margin_of_slowest * diagnosis->slowest_decay);
    find_sizes(problem, &neutral->plant, &loop, X, sizes);
    for (int k = 0; k < n; k++)
        state_scale[k] = neutral->state_scale[states[k]] * sizes[k];
    for (int k = 0; k < m; k++)
        input_scale[k] = neutral->input_scale[problem->input_order[k]];
    problem->state_scale = state_scale;
    problem->input_scale = input_scale;
    plant_rescale(&problem->balanced, state_scale, input_scale);

    matrix_copy(X, neutral->plant.V);
    lyapunov_solve(&loop, PLAIN, X);
    matrix_gather(problem->lqr_gramian, X, states, states);
    matrix_rescale(problem->lqr_gramian, sizes, -1, sizes, -1);
    matrix_gather(problem->lqr_value, diagnosis->value, states, states);
    matrix_rescale(problem->lqr_value, sizes, 1, sizes, 1);
    matrix_gather(problem->lqr_gain, diagnosis->gain, problem->input_order, states);
    for (int k = 0; k < n; k++)
        matrix_scale(matrix_block(problem->lqr_gain, 0, k, m, 1), sizes[k]);
    const double state_cost = fabs(matrix_dot(problem->balanced.Q, problem->lqr_gramian));
    problem->negligible_cost = cost_round_off * state_cost;
    problem->typical_cost =
        problem->lqr_cost > problem->negligible_cost ? problem->lqr_cost : state_cost;
}

static void read_requirements(lq_problem *problem, const slq_requirements *require)
{
    problem->require = *require;
    if (!require->max_input_rms.data || problem->pool.failed)
        return;
    const matrix limits = problem->require.max_input_rms =
        matrix_new(&problem->pool, problem->balanced.m, 1);
    for (int i = 0; i < limits.rows && limits.data; i++)
        AT(limits, i, 0) =
            slq_requirements_input_rms(require, problem->input_order[i]) / problem->input_scale[i];
}

static bool build(lq_problem *problem, const plant_diagnosis *diagnosis)
{
    memory_pool *pool = &problem->pool, scratch = {0};
    const slq_layout *layout = slq_model_get(diagnosis->model)->layout;
    lq_plant *natural = &problem->natural;
    *natural = plant_from_model(pool, diagnosis->model);
    problem->state_order = order_by_group(pool, layout, SLQ_STATES, &natural->states);
    problem->input_order = order_by_group(pool, layout, SLQ_INPUTS, &natural->inputs);
    const int n = natural->n, m = natural->m, order = n > m ? n : m;
    problem->lqr_gain = matrix_new(pool, m, n);
    problem->lqr_value = matrix_new(pool, n, n);
    problem->lqr_gramian = matrix_new(pool, n, n);
    problem->lqr_cost = diagnosis->verdict.lqr_cost;
    problem->open_loop_cost = diagnosis->open_loop_cost;
    problem->price = matrix_new(pool, natural->inputs.count, natural->states.count);
    problem->pinned = pattern_new(pool, problem->price.rows, problem->price.cols);
    problem->allowed = pattern_new(pool, problem->price.rows, problem->price.cols);
    const matrix room = matrix_new(&scratch, order, order);
    if (!pool->failed && !scratch.failed) {
        read_links(problem, layout);
        reorder_plant(problem, natural, room.data);
        problem->balanced = plant_clone(pool, natural);
        balance(problem, diagnosis, &scratch);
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
    if (!model_is_plain(slq_model_get(model)))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Use a continuous plant and state feedback.",
                         "discrete time, outputs, controller states and drift have no solver");
    slq_code code = diagnosis_require(&diagnosis, model, EVERY_VERTEX, stop, error);
    if (code == SLQ_OK) {
        lq_problem *problem = calloc(1, sizeof *problem);
        if (problem && build(problem, &diagnosis) &&
            (!notes || notes_add_all(notes, diagnosis.warnings))) {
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
    return problem->balanced.vertices == 1 &&
           slq_pattern_count(problem->allowed) == pattern_size(problem->allowed) &&
           !slq_requirements_any(&problem->require);
}

bool problem_link_can_fail(const lq_problem *problem, int block)
{
    const int rows = problem->allowed.rows;
    return !problem->pinned.on[block] &&
           (rows != problem->allowed.cols || block % rows != block / rows);
}

void problem_gain_to_natural(const lq_problem *problem, matrix K)
{
    matrix_rescale(K, problem->input_scale, 1, problem->state_scale, -1);
}

void problem_gain_to_balanced(const lq_problem *problem, matrix K)
{
    matrix_rescale(K, problem->input_scale, -1, problem->state_scale, 1);
}

void problem_gain_to_model(const lq_problem *problem, matrix balanced_K, matrix K)
{
    /* Adding zero turns -0 into 0. */
    for (int j = 0; j < K.cols; j++)
        for (int i = 0; i < K.rows; i++)
            AT(K, problem->input_order[i], problem->state_order[j]) =
                AT(balanced_K, i, j) * problem->input_scale[i] / problem->state_scale[j] + 0.0;
}

void problem_gain_from_model(const lq_problem *problem, matrix K, matrix balanced_K)
{
    matrix_gather(balanced_K, K, problem->input_order, problem->state_order);
    problem_gain_to_balanced(problem, balanced_K);
}

void problem_covariance_to_model(const lq_problem *problem, matrix balanced_X, matrix X)
{
    for (int j = 0; j < X.cols; j++)
        for (int i = 0; i < X.rows; i++)
            AT(X, problem->state_order[i], problem->state_order[j]) =
                0.5 * (AT(balanced_X, i, j) + AT(balanced_X, j, i)) *
                    (problem->state_scale[i] * problem->state_scale[j]) +
                0.0;
}
