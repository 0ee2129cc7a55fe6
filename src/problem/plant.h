/* A plant as the solvers see it: groups are contiguous, and V = B1 B1'. */
#ifndef SLQ_PLANT_H
#define SLQ_PLANT_H

#include "linalg/matrix.h"

/* Group g holds the entries from start[g] up to start[g + 1]. */
typedef struct {
    int count;
    const int *start;
} grouping;

static inline int group_size(grouping groups, int group)
{
    return groups.start[group + 1] - groups.start[group];
}

typedef struct {
    int n, m, vertices;
    matrix *A, *B; /* one for each vertex */
    matrix V, Q, R, N;
    grouping inputs, states;
} lq_plant;

/* Block (i, j) of a matrix shaped like K. */
static inline matrix plant_block(const lq_plant *plant, matrix K, int i, int j)
{
    return matrix_block(K, plant->inputs.start[i], plant->states.start[j],
                        group_size(plant->inputs, i), group_size(plant->states, j));
}

/* Copies the matrices and shares the groupings. Check the pool before use. */
lq_plant plant_clone(memory_pool *pool, const lq_plant *source);
/* The model in its own order and units, with symmetric weights and without groups. */
lq_plant plant_from_model(memory_pool *pool, const slq_model *model);
/* Changes units in place: old x_k = state_scale[k] * new x_k, and so for u. */
void plant_rescale(const lq_plant *plant, const double *state_scale, const double *input_scale);
/* F = A - B K at one vertex; K without data is the open loop. */
void plant_close_loop(const lq_plant *plant, int vertex, matrix K, matrix F);
/* M = Q - N K - K'N' + K'R K. The scratch is shaped like K. */
void plant_loop_weight(const lq_plant *plant, matrix K, matrix M, matrix scratch);
/* Zeroes the blocks of K that are off the pattern. */
void plant_mask(const lq_plant *plant, slq_pattern pattern, matrix K);
/* The Frobenius norm of each block of K. */
void plant_block_norms(const lq_plant *plant, matrix K, matrix norms);

#endif
