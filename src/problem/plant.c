#include "problem/plant.h"

lq_plant plant_clone(memory_pool *pool, const lq_plant *source)
{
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
    return clone;
}

lq_plant plant_from_model(memory_pool *pool, const slq_model *model)
{
    const slq_model_data *data = slq_model_get(model);
    lq_plant plant = {.n = data->states, .m = data->inputs, .vertices = data->vertices};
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

int plant_support(const lq_plant *plant, slq_pattern pattern, int i, int *columns)
{
    int count = 0;
    for (int j = 0; j < pattern.cols; j++)
        if (slq_reads(pattern, i, j))
            for (int column = plant->states.start[j]; column < plant->states.start[j + 1]; column++)
                columns[count++] = column;
    return count;
}

void plant_measured_covariance(const lq_plant *plant, matrix L, matrix Y, matrix scratch)
{
    if (!plant->C.data) {
        matrix_copy(Y, L);
        return;
    }
    matrix_multiply(scratch, 1.0, plant->C, PLAIN, L, PLAIN, 0.0);
    matrix_multiply(Y, 1.0, scratch, PLAIN, plant->C, TRANSPOSED, 0.0);
}

void plant_mask(const lq_plant *plant, slq_pattern pattern, matrix K)
{
    for (int j = 0; j < pattern.cols; j++)
        for (int i = 0; i < pattern.rows; i++)
            if (!slq_reads(pattern, i, j))
                matrix_fill(plant_block(plant, K, i, j), 0.0);
}

void plant_block_norms(const lq_plant *plant, matrix K, matrix norms)
{
    for (int j = 0; j < norms.cols; j++)
        for (int i = 0; i < norms.rows; i++)
            AT(norms, i, j) = matrix_norm(plant_block(plant, K, i, j));
}
