#include "analysis/problem.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/survey.h"
#include "base/error.h"
#include "base/pattern.h"
#include "linalg/lyapunov.h"

/* A state that no disturbance excites takes its size from this much of one in neutral units. */
static const double background_noise = 1e-8;
/* Beside the largest variance, less than this is round-off. */
static const double least_variance = 1e-13;
/* The search's margin, as shares of the fastest pole and of the slowest decay. */
static const double margin_of_fastest = 1e-6, margin_of_slowest = 0.1;

/* Sorts the entries by group. Returns the model's index of each. */
static const int *order_by_group(pool *memory, const slq_layout *layout, slq_axis axis,
                                 grouping *groups)
{
    const int size = slq_layout_size(layout, axis), count = slq_layout_groups(layout, axis);
    int *order = POOL_ARRAY(memory, int, size), *start = POOL_ARRAY(memory, int, count + 1);
    *groups = (grouping){count, start};
    for (int group = 0, placed = 0; group < count && !memory->failed; group++) {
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

static void reorder_plant(const problem *task, const plant *system, double *scratch)
{
    const int *states = task->state_order, *inputs = task->input_order;
    for (int v = 0; v < system->vertices; v++) {
        reorder(system->A[v], states, states, scratch);
        reorder(system->B[v], states, inputs, scratch);
    }
    reorder(system->V, states, states, scratch);
    reorder(system->Q, states, states, scratch);
    reorder(system->R, inputs, inputs, scratch);
    reorder(system->N, states, inputs, scratch);
}

static void read_links(const problem *task, const slq_layout *layout)
{
    for (int j = 0; j < task->price.cols; j++)
        for (int i = 0; i < task->price.rows; i++) {
            const slq_link_rule rule = slq_layout_rule(layout, i, j);
            AT(task->price, i, j) = slq_layout_price(layout, i, j);
            task->pinned.on[i + j * task->price.rows] = rule == SLQ_LINK_PINNED;
            task->allowed.on[i + j * task->price.rows] = rule != SLQ_LINK_FORBIDDEN;
        }
}

/* How large each state is in the LQR loop, in neutral units and the solvers' order. */
static void find_sizes(const problem *task, const plant *neutral, const schur_form *loop, matrix X,
                       double *sizes)
{
    const double noise = matrix_trace(neutral->V) / neutral->n;
    matrix_copy(X, neutral->V);
    matrix_add_identity(X, noise > 0.0 ? background_noise * noise : 1.0);
    lyapunov_solve(loop, PLAIN, X);
    const double least = least_variance * matrix_norm(X);
    for (int k = 0; k < neutral->n; k++)
        sizes[k] = sqrt(fmax(AT(X, task->state_order[k], task->state_order[k]), least));
}

static void balance(problem *task, const survey *findings, pool *scratch)
{
    const neutral_plant *neutral = &findings->neutral;
    const int n = neutral->system.n, m = neutral->system.m, *states = task->state_order;
    double *state_scale = POOL_ARRAY(&task->memory, double, n);
    double *input_scale = POOL_ARRAY(&task->memory, double, m);
    double *sizes = POOL_ARRAY(scratch, double, n);
    const matrix X = matrix_new(scratch, n, n);
    const schur_form loop = schur_new(scratch, n);
    if (task->memory.failed || scratch->failed)
        return;
    /* The survey has proved this loop stable. */
    plant_close_loop(&neutral->system, findings->vertex, findings->gain, loop.T);
    schur_factor(&loop);
    task->stability_margin =
        fmin(margin_of_fastest * schur_radius(&loop), margin_of_slowest * findings->slowest_decay);
    find_sizes(task, &neutral->system, &loop, X, sizes);
    for (int k = 0; k < n; k++)
        state_scale[k] = neutral->state_scale[states[k]] * sizes[k];
    for (int k = 0; k < m; k++)
        input_scale[k] = neutral->input_scale[task->input_order[k]];
    task->state_scale = state_scale;
    task->input_scale = input_scale;
    plant_rescale(&task->balanced, state_scale, input_scale);

    matrix_copy(X, neutral->system.V);
    lyapunov_solve(&loop, PLAIN, X);
    matrix_gather(task->lqr_gramian, X, states, states);
    matrix_rescale(task->lqr_gramian, sizes, -1, sizes, -1);
    matrix_gather(task->lqr_value, findings->value, states, states);
    matrix_rescale(task->lqr_value, sizes, 1, sizes, 1);
    matrix_gather(task->lqr_gain, findings->gain, task->input_order, states);
    for (int k = 0; k < n; k++)
        matrix_scale(matrix_block(task->lqr_gain, 0, k, m, 1), sizes[k]);
}

static bool build(problem *task, const survey *findings)
{
    pool *memory = &task->memory, scratch = {0};
    const slq_layout *layout = slq_model_get(findings->model)->layout;
    plant *natural = &task->natural;
    *natural = plant_from_model(memory, findings->model);
    task->state_order = order_by_group(memory, layout, SLQ_STATES, &natural->states);
    task->input_order = order_by_group(memory, layout, SLQ_INPUTS, &natural->inputs);
    const int n = natural->n, m = natural->m, order = n > m ? n : m;
    task->lqr_gain = matrix_new(memory, m, n);
    task->lqr_value = matrix_new(memory, n, n);
    task->lqr_gramian = matrix_new(memory, n, n);
    task->lqr_cost = findings->verdict.lqr_cost;
    task->open_loop_cost = findings->open_loop_cost;
    task->price = matrix_new(memory, natural->inputs.count, natural->states.count);
    task->pinned = pattern_new(memory, task->price.rows, task->price.cols);
    task->allowed = pattern_new(memory, task->price.rows, task->price.cols);
    const matrix room = matrix_new(&scratch, order, order);
    if (!memory->failed && !scratch.failed) {
        read_links(task, layout);
        reorder_plant(task, natural, room.data);
        task->balanced = plant_clone(memory, natural);
        balance(task, findings, &scratch);
    }
    const bool built = !memory->failed && !scratch.failed;
    pool_release(&scratch);
    return built;
}

slq_code problem_create(const slq_model *model, const watch *limit, problem **created,
                        slq_notes **notes, slq_error *error)
{
    survey findings;
    *created = NULL;
    slq_code code = survey_require(&findings, model, EVERY_VERTEX, limit, error);
    if (code == SLQ_OK) {
        problem *task = calloc(1, sizeof *task);
        if (task && build(task, &findings) && (!notes || notes_add_all(notes, findings.warnings))) {
            *created = task;
        } else {
            problem_destroy(task);
            code = error_no_memory(error);
        }
    }
    survey_release(&findings);
    return code;
}

void problem_destroy(problem *task)
{
    if (!task)
        return;
    pool_release(&task->memory);
    free(task);
}

double problem_link_cost(const problem *task, slq_pattern pattern)
{
    double cost = 0.0;
    for (int block = 0; block < pattern_size(pattern); block++)
        if (pattern.on[block])
            cost += task->price.data[block];
    return cost;
}

void problem_gain_to_natural(const problem *task, matrix K)
{
    matrix_rescale(K, task->input_scale, 1, task->state_scale, -1);
}

void problem_gain_to_balanced(const problem *task, matrix K)
{
    matrix_rescale(K, task->input_scale, -1, task->state_scale, 1);
}

void problem_gain_to_model(const problem *task, matrix balanced_K, matrix K)
{
    /* Adding zero turns -0 into 0. */
    for (int j = 0; j < K.cols; j++)
        for (int i = 0; i < K.rows; i++)
            AT(K, task->input_order[i], task->state_order[j]) =
                AT(balanced_K, i, j) * task->input_scale[i] / task->state_scale[j] + 0.0;
}

void problem_covariance_to_model(const problem *task, matrix balanced_X, matrix X)
{
    for (int j = 0; j < X.cols; j++)
        for (int i = 0; i < X.rows; i++)
            AT(X, task->state_order[i], task->state_order[j]) =
                0.5 * (AT(balanced_X, i, j) + AT(balanced_X, j, i)) *
                    (task->state_scale[i] * task->state_scale[j]) +
                0.0;
}
