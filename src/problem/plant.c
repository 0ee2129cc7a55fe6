#include "problem/plant.h"

#include <assert.h>

lq_plant plant_at_vertex(const lq_plant *plant, int vertex)
{
    if (plant->by_vertex)
        return plant->by_vertex[vertex];
    lq_plant view = *plant;
    view.vertices = 1;
    view.A += vertex;
    view.B += vertex;
    return view;
}

lq_plant plant_transform(memory_pool *pool, const lq_plant *plant, vertex_transform transform,
                         const void *context)
{
    lq_plant *each = POOL_ARRAY(pool, lq_plant, plant->vertices);
    matrix *A = POOL_ARRAY(pool, matrix, plant->vertices);
    matrix *B = POOL_ARRAY(pool, matrix, plant->vertices);
    for (int v = 0; v < plant->vertices && !pool->failed; v++) {
        const lq_plant vertex = plant_at_vertex(plant, v);
        each[v] = transform(pool, &vertex, context);
        if (!pool->failed) {
            A[v] = each[v].A[0];
            B[v] = each[v].B[0];
        }
    }
    if (pool->failed)
        return *plant;
    lq_plant whole = each[0];
    whole.vertices = plant->vertices;
    whole.A = A;
    whole.B = B;
    whole.by_vertex = plant->vertices > 1 ? each : NULL;
    return whole;
}

lq_plant plant_enlarged(memory_pool *pool, const lq_plant *vertex, int n, int p)
{
    lq_plant large = *vertex;
    large.n = n;
    large.A = POOL_ARRAY(pool, matrix, 1);
    large.B = POOL_ARRAY(pool, matrix, 1);
    if (pool->failed)
        return large;
    large.A[0] = matrix_enlarged(pool, vertex->A[0], n, n);
    large.B[0] = matrix_enlarged(pool, vertex->B[0], n, large.m);
    large.V = matrix_enlarged(pool, vertex->V, n, n);
    large.Q = matrix_enlarged(pool, vertex->Q, n, n);
    large.N = matrix_enlarged(pool, vertex->N, n, large.m);
    large.C = matrix_enlarged(pool, vertex->C, p, n);
    large.W = matrix_enlarged(pool, vertex->W, p, p);
    large.V_wv = matrix_enlarged(pool, vertex->V_wv, n, p);
    large.blind = matrix_enlarged(pool, vertex->blind, p, vertex->blind.cols);
    /* The new states are measured. */
    const int added = n - vertex->n;
    if (large.C.data && added > 0)
        matrix_set_identity(matrix_block(large.C, p - added, vertex->n, added, added), 1.0);
    return large;
}

lq_plant plant_clone(memory_pool *pool, const lq_plant *source)
{
    assert(!source->by_vertex);
    lq_plant clone = *source;
    clone.A = POOL_ARRAY(pool, matrix, source->vertices);
    clone.B = POOL_ARRAY(pool, matrix, source->vertices);
    for (int v = 0; v < source->vertices && !pool->failed; v++) {
        clone.A[v] = matrix_clone(pool, source->A[v]);
        clone.B[v] = matrix_clone(pool, source->B[v]);
    }
    clone.V = matrix_clone(pool, source->V);
    clone.Q = matrix_clone(pool, source->Q);
    clone.R = matrix_clone(pool, source->R);
    clone.N = matrix_clone(pool, source->N);
    clone.C = matrix_clone(pool, source->C);
    clone.W = matrix_clone(pool, source->W);
    clone.V_wv = matrix_clone(pool, source->V_wv);
    return clone;
}

static void add_outputs(memory_pool *pool, const slq_model_data *data, lq_plant *plant)
{
    plant->C = matrix_clone(pool, data->C2);
    if (!data->D21.data || matrix_norm(data->D21) == 0.0)
        return;
    plant->W = matrix_new(pool, data->outputs, data->outputs);
    plant->V_wv = matrix_new(pool, plant->n, data->outputs);
    if (pool->failed)
        return;
    matrix_multiply(plant->W, 1.0, data->D21, PLAIN, data->D21, TRANSPOSED, 0.0);
    matrix_multiply(plant->V_wv, 1.0, data->B1, PLAIN, data->D21, TRANSPOSED, 0.0);
}

lq_plant plant_from_model(memory_pool *pool, const slq_model_data *data)
{
    lq_plant plant = {
        .n = data->states, .m = data->inputs, .vertices = data->vertices, .step = data->dt};
    plant.A = POOL_ARRAY(pool, matrix, plant.vertices);
    plant.B = POOL_ARRAY(pool, matrix, plant.vertices);
    for (int v = 0; v < plant.vertices && !pool->failed; v++) {
        plant.A[v] = matrix_clone(pool, data->A[v]);
        plant.B[v] = matrix_clone(pool, data->B2[v]);
    }
    plant.V = matrix_new(pool, plant.n, plant.n);
    plant.Q = matrix_clone(pool, data->Q);
    plant.R = matrix_clone(pool, data->R);
    plant.N = matrix_clone(pool, data->N);
    if (data->feedback == SLQ_FEEDBACK_OUTPUT)
        add_outputs(pool, data, &plant);
    if (pool->failed)
        return plant;
    matrix_multiply(plant.V, 1.0, data->B1, PLAIN, data->B1, TRANSPOSED, 0.0);
    matrix_symmetrise(plant.V, 0.5);
    matrix_symmetrise(plant.Q, 0.5);
    matrix_symmetrise(plant.R, 0.5);
    return plant;
}

void plant_rescale(const lq_plant *plant, const double *state_scale, const double *input_scale)
{
    assert(!plant->by_vertex);
    for (int k = 0; k < plant->n && plant->C.data; k++) {
        matrix_scale(matrix_block(plant->C, 0, k, plant->C.rows, 1), state_scale[k]);
        if (plant->W.data)
            matrix_scale(matrix_block(plant->V_wv, k, 0, 1, plant->C.rows), 1.0 / state_scale[k]);
    }
    for (int v = 0; v < plant->vertices; v++) {
        matrix_rescale(plant->A[v], state_scale, -1, state_scale, 1);
        matrix_rescale(plant->B[v], state_scale, -1, input_scale, 1);
    }
    matrix_rescale(plant->V, state_scale, -1, state_scale, -1);
    matrix_rescale(plant->Q, state_scale, 1, state_scale, 1);
    matrix_rescale(plant->R, input_scale, 1, input_scale, 1);
    matrix_rescale(plant->N, state_scale, 1, input_scale, 1);
    matrix_symmetrise(plant->V, 0.5);
}

void plant_state_gain(const lq_plant *plant, matrix K, matrix G)
{
    if (!K.data)
        matrix_fill(G, 0.0);
    else if (plant->C.data)
        matrix_multiply(G, 1.0, K, PLAIN, plant->C, PLAIN, 0.0);
    else
        matrix_copy(G, K);
}

void plant_close_loop(const lq_plant *plant, int vertex, matrix G, matrix F)
{
    matrix_copy(F, plant->A[vertex]);
    if (G.data)
        matrix_multiply(F, -1.0, plant->B[vertex], PLAIN, G, PLAIN, 1.0);
}

void plant_loop_weight(const lq_plant *plant, matrix G, matrix M, matrix scratch)
{
    matrix_copy(M, plant->Q);
    if (!G.data)
        return;
    matrix_transpose(scratch, plant->N);
    matrix_multiply(scratch, 1.0, plant->R, PLAIN, G, PLAIN, -2.0);
    matrix_multiply(M, 1.0, G, TRANSPOSED, scratch, PLAIN, 1.0);
    matrix_symmetrise(M, 0.5);
}

void plant_loop_noise(const lq_plant *vertex, matrix BK, matrix V_K, matrix coupling)
{
    matrix_copy(coupling, vertex->V_wv);
    matrix_multiply(coupling, 1.0, BK, PLAIN, vertex->W, PLAIN, -2.0);
    matrix_copy(V_K, vertex->V);
    matrix_multiply(V_K, 1.0, coupling, PLAIN, BK, TRANSPOSED, 1.0);
    matrix_symmetrise(V_K, 0.5);
    matrix_add(coupling, 1.0, vertex->V_wv);
}

double plant_direct_cost(const lq_plant *vertex, matrix K, matrix RKW, matrix scratch)
{
    if (!vertex->W.data)
        return vertex->offset;
    matrix_multiply(scratch, 1.0, K, PLAIN, vertex->W, PLAIN, 0.0);
    matrix_multiply(RKW, 1.0, vertex->R, PLAIN, scratch, PLAIN, 0.0);
    return vertex->offset + matrix_dot(RKW, K);
}

int plant_support(const lq_plant *plant, slq_pattern pattern, int i, int *columns)
{
    int count = 0;
    for (int j = 0; j < pattern.cols; j++)
        if (slq_reads(pattern, i, j))
            for (int k = 0; k < group_size(plant->measurements, j); k++)
                columns[count++] = plant_first_column(plant, i, j) + k;
    for (int k = 0; k < plant->order; k++)
        columns[count++] = plant_first_own_column(plant, i) + k;
    return count;
}

int plant_row_support(const lq_plant *plant, slq_pattern pattern, int i, int row, int *columns)
{
    const int count = plant_support(plant, pattern, i, columns);
    if (!plant->is_noisy || !plant_is_actuator(plant, row))
        return count;
    int kept = 0;
    for (int k = 0; k < count; k++)
        if (!plant->is_noisy[columns[k]])
            columns[kept++] = columns[k];
    return kept;
}

void plant_measured_covariance(const lq_plant *plant, matrix L, matrix Y, matrix scratch)
{
    if (!plant->C.data) {
        matrix_copy(Y, L);
        return;
    }
    matrix_multiply(scratch, 1.0, plant->C, PLAIN, L, PLAIN, 0.0);
    matrix_multiply(Y, 1.0, scratch, PLAIN, plant->C, TRANSPOSED, 0.0);
    if (plant->W.data)
        matrix_add(Y, plant->step > 0.0 ? 1.0 : plant->controller_rate, plant->W);
}

void plant_mask_noise(const lq_plant *plant, matrix K)
{
    for (int column = 0; column < K.cols && plant->is_noisy; column++)
        for (int row = 0; row < K.rows && plant->is_noisy[column]; row++)
            if (plant_is_actuator(plant, row))
                AT(K, row, column) = 0.0;
}

static void zero_columns(matrix rows, int first, int end)
{
    if (end > first)
        matrix_fill(matrix_block(rows, 0, first, rows.rows, end - first), 0.0);
}

/* A group reads each measurement at one delay, and no controller states but its own. */
static void mask_fixed_zeros(const lq_plant *plant, matrix K)
{
    const grouping groups = plant->measurements;
    for (int i = 0; i < plant->inputs.count; i++) {
        const matrix rows = plant_input_rows(plant, K, i);
        for (int j = 0; j < groups.count && plant->delays; j++)
            for (int delay = 0; delay <= plant->longest_delay; delay++) {
                const int first = groups.start[j] + delay * groups.start[groups.count];
                if (first != plant_first_column(plant, i, j))
                    zero_columns(rows, first, first + group_size(groups, j));
            }
        zero_columns(rows, plant_first_own_column(plant, 0), plant_first_own_column(plant, i));
        zero_columns(rows, plant_first_own_column(plant, i + 1), K.cols);
    }
    plant_mask_noise(plant, K);
}

void plant_mask(const lq_plant *plant, slq_pattern pattern, matrix K)
{
    for (int j = 0; j < pattern.cols; j++)
        for (int i = 0; i < pattern.rows; i++)
            if (!slq_reads(pattern, i, j))
                matrix_fill(plant_block(plant, K, i, j), 0.0);
    if (plant_has_fixed_zeros(plant))
        mask_fixed_zeros(plant, K);
}

void plant_block_norms(const lq_plant *plant, matrix K, matrix norms)
{
    for (int j = 0; j < norms.cols; j++)
        for (int i = 0; i < norms.rows; i++)
            AT(norms, i, j) = matrix_norm(plant_block(plant, K, i, j));
}
