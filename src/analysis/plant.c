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
