#include "problem/controller_states.h"

#include <assert.h>
#include <math.h>

/* What all vertices share. */
typedef struct {
    int order;
    grouping inputs;
    const int *row_of; /* each old input's new row */
    const bool *is_actuator, *is_noisy;
} new_inputs;

static double pole_at_rate(const lq_plant *plant, double rate)
{
    return plant->step > 0.0 ? exp(-rate * plant->step) : -rate;
}

double controller_idle_pole(const lq_plant *plant)
{
    return pole_at_rate(plant, plant->controller_rate);
}

static lq_plant extend_vertex(memory_pool *pool, const lq_plant *vertex, const void *context)
{
    const new_inputs *inputs = context;
    const int order = inputs->order, added = order * vertex->inputs.count;
    const int n = vertex->n + added, m = vertex->m + added;
    lq_plant plant = plant_enlarged(pool, vertex, n, plant_measurements(vertex) + added);
    const matrix B = matrix_new(pool, n, m);
    plant.R = matrix_new(pool, m, m);
    plant.N = matrix_new(pool, n, m);
    if (pool->failed)
        return plant;
    plant.m = m;
    plant.B[0] = B;
    plant.order = order;
    plant.inputs = inputs->inputs;
    plant.is_actuator = inputs->is_actuator;
    plant.is_noisy = inputs->is_noisy;
    matrix_scatter(B, NULL, inputs->row_of, vertex->B[0]);
    matrix_scatter(plant.R, inputs->row_of, inputs->row_of, vertex->R);
    matrix_scatter(plant.N, NULL, inputs->row_of, vertex->N);
    for (int row = 0, z = vertex->n; row < m; row++)
        if (!plant.is_actuator[row]) {
            AT(B, z, row) = 1.0;
            AT(plant.A[0], z, z) = controller_idle_pole(&plant);
            z++;
        }
    return plant;
}

lq_plant plant_with_controller_states(memory_pool *pool, const lq_plant *plant, int order)
{
    const int groups = plant->inputs.count, p = plant_measurements(plant);
    int *start = POOL_ARRAY(pool, int, groups + 1), *row_of = POOL_ARRAY(pool, int, plant->m);
    bool *is_actuator = POOL_ARRAY(pool, bool, plant->m + order * groups);
    bool *is_noisy = plant->is_noisy ? POOL_ARRAY(pool, bool, p + order * groups) : NULL;
    if (pool->failed)
        return *plant;
    for (int i = 0; i < groups; i++) {
        start[i + 1] = plant->inputs.start[i + 1] + order * (i + 1);
        for (int row = plant->inputs.start[i]; row < plant->inputs.start[i + 1]; row++) {
            row_of[row] = row + order * i;
            is_actuator[row_of[row]] = true;
        }
    }
    for (int column = 0; column < p && is_noisy; column++)
        is_noisy[column] = plant->is_noisy[column];
    return plant_transform(pool, plant, extend_vertex,
                           &(new_inputs){order, {groups, start}, row_of, is_actuator, is_noisy});
}

void controller_start_filter(const lq_plant *plant, slq_pattern pattern, int k, double speed,
                             uint64_t seed, matrix K)
{
    const double pole = pole_at_rate(plant, speed * plant->controller_rate);
    const double unit_gain = plant->step > 0.0 ? 1.0 - pole : -pole;
    for (int i = 0; i < plant->inputs.count; i++) {
        const matrix row =
            matrix_block(K, plant->inputs.start[i + 1] - plant->order + k, 0, 1, K.cols);
        matrix_fill(row, 0.0);
        for (int j = 0; j < pattern.cols; j++)
            if (slq_reads(pattern, i, j))
                matrix_fill_random(matrix_block(row, 0, plant_first_column(plant, i, j), 1,
                                                group_size(plant->measurements, j)),
                                   &seed);
        const double length = matrix_norm(row);
        matrix_scale(row, length > 0.0 ? unit_gain / length : 0.0);
        AT(row, 0, plant_first_own_column(plant, i) + k) = controller_idle_pole(plant) - pole;
    }
}

void controller_raise_order(const lq_plant *lower, matrix lower_K, const lq_plant *plant, matrix K)
{
    assert(plant->order == lower->order + 1);
    const int read = plant_first_own_column(lower, 0), order = lower->order;
    matrix_fill(K, 0.0);
    for (int i = 0; i < plant->inputs.count; i++) {
        const matrix from = plant_input_rows(lower, lower_K, i), to = plant_input_rows(plant, K, i);
        matrix_copy(matrix_block(to, 0, 0, from.rows, read),
                    matrix_block(from, 0, 0, from.rows, read));
        if (order > 0)
            matrix_copy(matrix_block(to, 0, plant_first_own_column(plant, i), from.rows, order),
                        matrix_block(from, 0, plant_first_own_column(lower, i), from.rows, order));
    }
}
