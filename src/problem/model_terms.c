/* Between the solvers' gain and the model's controller. In the model's order and units the gain is
 *
 *     [K  Cc; -Bc  a I - Ac],
 *
 * as in controller_states.h, and each block is back from the columns of its delay. */
#include "problem/controller_states.h"
#include "problem/problem_parts.h"

static void extend_inputs(lq_problem *problem)
{
    const lq_plant *plant = &problem->balanced;
    int *order = POOL_ARRAY(&problem->pool, int, plant->m);
    double *scale = POOL_ARRAY(&problem->pool, double, plant->m);
    for (int row = 0, real = 0; row < plant->m && !problem->pool.failed; row++) {
        const bool is_real = plant_is_actuator(plant, row);
        order[row] = is_real ? problem->input_order[real] : problem->natural.m + row - real;
        scale[row] = is_real ? problem->input_scale[real++] : 1.0;
    }
    problem->input_order = order;
    problem->input_scale = scale;
}

void problem_extend_terms(lq_problem *problem)
{
    const lq_plant *plant = &problem->balanced;
    const int n = problem->natural.n, p = plant_measurements(&problem->natural);
    const int columns = plant_measurements(plant), first_own = plant_first_own_column(plant, 0);
    memory_pool *pool = &problem->pool;
    int *states = POOL_ARRAY(pool, int, plant->n), *measurements = POOL_ARRAY(pool, int, columns);
    double *state_scale = POOL_ARRAY(pool, double, plant->n);
    double *measurement_scale = POOL_ARRAY(pool, double, columns);
    if (pool->failed)
        return;
    for (int k = 0; k < n; k++) {
        states[k] = problem->state_order[k];
        state_scale[k] = problem->state_scale[k];
    }
    for (int k = 0; k < columns; k++) {
        measurements[k] = k < first_own ? problem->measurement_order[k % p] : p + k - first_own;
        measurement_scale[k] = k < first_own ? problem->measurement_scale[k % p] : 1.0;
        if (k < p)
            continue;
        states[n + k - p] = n - p + (k < first_own ? k - k % p + measurements[k] : k);
        state_scale[n + k - p] = measurement_scale[k];
    }
    problem->state_order = states;
    problem->state_scale = state_scale;
    problem->measurement_order = measurements;
    problem->measurement_scale = measurement_scale;
    extend_inputs(problem);
}

void problem_gain_to_natural(const lq_problem *problem, matrix K)
{
    matrix_rescale(K, problem->input_scale, 1, problem->measurement_scale, -1);
}

void problem_gain_to_balanced(const lq_problem *problem, matrix K)
{
    matrix_rescale(K, problem->input_scale, -1, problem->measurement_scale, 1);
}

/* An entry of the solvers' gain is idle + sign * (*place), in the model's units. */
typedef struct {
    double *place; /* NULL where the design lacks that matrix */
    double sign, idle;
} model_entry;

static model_entry entry_in_model(const lq_problem *problem, const slq_design_data *design, int row,
                                  int column)
{
    const int m = problem->natural.m, p = plant_measurements(&problem->natural);
    const int i = problem->input_order[row], j = problem->measurement_order[column];
    if (i < m && j < p)
        return (model_entry){&AT(design->K, i, j), 1.0, 0.0};
    if (!design->Ac.data)
        return (model_entry){0};
    if (i < m)
        return (model_entry){&AT(design->Cc, i, j - p), 1.0, 0.0};
    if (j < p)
        return (model_entry){&AT(design->Bc, i - m, j), -1.0, 0.0};
    return (model_entry){&AT(design->Ac, i - m, j - p), -1.0,
                         i - m == j - p ? controller_idle_pole(&problem->balanced) : 0.0};
}

/* The matrices start as zeros. Of the copies of a delayed measurement, a row uses only one. */
static void add_controller(const lq_problem *problem, matrix balanced_K,
                           const slq_design_data *design)
{
    for (int j = 0; j < balanced_K.cols; j++)
        for (int i = 0; i < balanced_K.rows; i++) {
            const model_entry entry = entry_in_model(problem, design, i, j);
            const double natural =
                AT(balanced_K, i, j) * problem->input_scale[i] / problem->measurement_scale[j];
            if (entry.place)
                *entry.place += entry.sign * (natural - entry.idle);
        }
}

void problem_gain_to_model(const lq_problem *problem, matrix balanced_K, matrix K)
{
    matrix_fill(K, 0.0);
    add_controller(problem, balanced_K, &(slq_design_data){.K = K});
}

void problem_controller_to_model(const lq_problem *problem, matrix balanced_K, memory_pool *pool,
                                 slq_design_data *design)
{
    const int m = problem->natural.m, p = plant_measurements(&problem->natural);
    const int states = problem->balanced.m - m;
    design->K = matrix_new(pool, m, p);
    if (states > 0) {
        design->Ac = matrix_new(pool, states, states);
        design->Bc = matrix_new(pool, states, p);
        design->Cc = matrix_new(pool, m, states);
    }
    if (!pool->failed)
        add_controller(problem, balanced_K, design);
}

void problem_controller_from_model(const lq_problem *problem, const slq_design_data *design,
                                   matrix balanced_K)
{
    for (int j = 0; j < balanced_K.cols; j++)
        for (int i = 0; i < balanced_K.rows; i++) {
            const model_entry entry = entry_in_model(problem, design, i, j);
            AT(balanced_K, i, j) = entry.place ? entry.idle + entry.sign * *entry.place : 0.0;
        }
    problem_gain_to_balanced(problem, balanced_K);
    plant_mask(&problem->balanced, design->pattern, balanced_K);
}

void problem_covariance_to_model(const lq_problem *problem, matrix balanced_X, matrix X)
{
    /* Adding zero turns -0 into 0. */
    for (int j = 0; j < X.cols; j++)
        for (int i = 0; i < X.rows; i++)
            AT(X, problem->state_order[i], problem->state_order[j]) =
                0.5 * (AT(balanced_X, i, j) + AT(balanced_X, j, i)) *
                    (problem->state_scale[i] * problem->state_scale[j]) +
                0.0;
}
