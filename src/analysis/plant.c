#include "analysis/plant.h"

plant plant_clone(pool *memory, const plant *source)
{
    plant clone = *source;
    clone.A = POOL_ARRAY(memory, matrix, source->vertices);
    clone.B = POOL_ARRAY(memory, matrix, source->vertices);
    for (int v = 0; v < source->vertices && !memory->failed; v++) {
        clone.A[v] = matrix_clone(memory, source->A[v]);
        clone.B[v] = matrix_clone(memory, source->B[v]);
    }
    clone.V = matrix_clone(memory, source->V);
    clone.Q = matrix_clone(memory, source->Q);
    clone.R = matrix_clone(memory, source->R);
    clone.N = matrix_clone(memory, source->N);
    return clone;
}

plant plant_from_model(pool *memory, const slq_model *model)
{
    const slq_model_data *data = slq_model_get(model);
    plant system = {.n = data->states, .m = data->inputs, .vertices = data->vertices};
    system.A = POOL_ARRAY(memory, matrix, system.vertices);
    system.B = POOL_ARRAY(memory, matrix, system.vertices);
    for (int v = 0; v < system.vertices && !memory->failed; v++) {
        system.A[v] = matrix_clone(memory, data->A[v]);
        system.B[v] = matrix_clone(memory, data->B2[v]);
    }
    system.V = matrix_new(memory, system.n, system.n);
    system.Q = matrix_clone(memory, data->Q);
    system.R = matrix_clone(memory, data->R);
    system.N = matrix_clone(memory, data->N);
    if (memory->failed)
        return system;
    matrix_multiply(system.V, 1.0, data->B1, PLAIN, data->B1, TRANSPOSED, 0.0);
    matrix_symmetrise(system.V, 0.5);
    matrix_symmetrise(system.Q, 0.5);
    matrix_symmetrise(system.R, 0.5);
    return system;
}

void plant_rescale(const plant *system, const double *state_scale, const double *input_scale)
{
    for (int v = 0; v < system->vertices; v++) {
        matrix_rescale(system->A[v], state_scale, -1, state_scale, 1);
        matrix_rescale(system->B[v], state_scale, -1, input_scale, 1);
    }
    matrix_rescale(system->V, state_scale, -1, state_scale, -1);
    matrix_rescale(system->Q, state_scale, 1, state_scale, 1);
    matrix_rescale(system->R, input_scale, 1, input_scale, 1);
    matrix_rescale(system->N, state_scale, 1, input_scale, 1);
    matrix_symmetrise(system->V, 0.5);
}

void plant_close_loop(const plant *system, int vertex, matrix K, matrix F)
{
    matrix_copy(F, system->A[vertex]);
    if (K.data)
        matrix_multiply(F, -1.0, system->B[vertex], PLAIN, K, PLAIN, 1.0);
}

void plant_loop_weight(const plant *system, matrix K, matrix M, matrix scratch)
{
    matrix_copy(M, system->Q);
    if (!K.data)
        return;
    matrix_transpose(scratch, system->N);
    matrix_multiply(scratch, 1.0, system->R, PLAIN, K, PLAIN, -2.0);
    matrix_multiply(M, 1.0, K, TRANSPOSED, scratch, PLAIN, 1.0);
    matrix_symmetrise(M, 0.5);
}

void plant_mask(const plant *system, slq_pattern pattern, matrix K)
{
    for (int j = 0; j < pattern.cols; j++)
        for (int i = 0; i < pattern.rows; i++)
            if (!slq_reads(pattern, i, j))
                matrix_fill(plant_block(system, K, i, j), 0.0);
}

void plant_block_norms(const plant *system, matrix K, matrix norms)
{
    for (int j = 0; j < norms.cols; j++)
        for (int i = 0; i < norms.rows; i++)
            AT(norms, i, j) = matrix_norm(plant_block(system, K, i, j));
}
