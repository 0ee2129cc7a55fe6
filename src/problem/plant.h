/* A plant as the solvers see it, under a static gain:
 *
 *     dx/dt or x+ = A x + B u + w,   y = C x,   u = -K y,
 *
 * where w is white noise of covariance V, and the cost is the mean of x'Q x + 2 x'N u + u'R u.
 * Groups are contiguous. Block (i, j) of K joins input group i to group j of its columns. */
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
    matrix C;    /* absent for the identity: state feedback */
    double step; /* 0 in continuous time; see time_domain.h */
} lq_plant;

/* The number of K's columns. */
static inline int plant_measurements(const lq_plant *plant)
{
    return plant->C.data ? plant->C.rows : plant->n;
}

/* Zeros, shaped like K. */
static inline matrix plant_gain_new(memory_pool *pool, const lq_plant *plant)
{
    return matrix_new(pool, plant->m, plant_measurements(plant));
}

/* Where block (i, j) of K begins. */
static inline int plant_first_column(const lq_plant *plant, int i, int j)
{
    (void)i;
    return plant->states.start[j];
}

/* Block (i, j) of a matrix shaped like K. */
static inline matrix plant_block(const lq_plant *plant, matrix K, int i, int j)
{
    return matrix_block(K, plant->inputs.start[i], plant_first_column(plant, i, j),
                        group_size(plant->inputs, i), group_size(plant->states, j));
}

/* An input group's diagonal block of a matrix shaped like R, and its rows of one shaped like K. */
static inline matrix plant_input_block(const lq_plant *plant, matrix R, int i)
{
    const int first = plant->inputs.start[i], size = group_size(plant->inputs, i);
    return matrix_block(R, first, first, size, size);
}

static inline matrix plant_input_rows(const lq_plant *plant, matrix K, int i)
{
    return matrix_block(K, plant->inputs.start[i], 0, group_size(plant->inputs, i), K.cols);
}

/* The block with the index i + j * rows. */
static inline matrix plant_block_at(const lq_plant *plant, matrix K, int block)
{
    return plant_block(plant, K, block % plant->inputs.count, block / plant->inputs.count);
}

/* Copies the matrices and shares the groupings. Check the pool before use. */
lq_plant plant_clone(memory_pool *pool, const lq_plant *source);
/* The model in its own order and units, with symmetric weights and without groups. */
lq_plant plant_from_model(memory_pool *pool, const slq_model *model);
/* Changes units in place: old x_k = state_scale[k] * new x_k, and so for u. */
void plant_rescale(const lq_plant *plant, const double *state_scale, const double *input_scale);
/* G = K C, the gain on the states. K without data is the open loop. */
void plant_state_gain(const lq_plant *plant, matrix K, matrix G);
/* F = A - B G at one vertex; G without data is the open loop. */
void plant_close_loop(const lq_plant *plant, int vertex, matrix G, matrix F);
/* M = Q - N G - G'N' + G'R G. The scratch is shaped like G. */
void plant_loop_weight(const lq_plant *plant, matrix G, matrix M, matrix scratch);
/* Lists the columns of K that input group i uses on a pattern, and returns their number. */
int plant_support(const lq_plant *plant, slq_pattern pattern, int i, int *columns);
/* Y = C L C', the covariance of the measurements. The scratch is shaped like C. */
void plant_measured_covariance(const lq_plant *plant, matrix L, matrix Y, matrix scratch);
/* Zeroes the blocks of K that are off the pattern. */
void plant_mask(const lq_plant *plant, slq_pattern pattern, matrix K);
/* The Frobenius norm of each block of K. */
void plant_block_norms(const lq_plant *plant, matrix K, matrix norms);

#endif
