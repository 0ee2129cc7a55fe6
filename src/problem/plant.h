/* A plant as the solvers see it, under a static gain:
 *
 *     dx/dt or x+ = A x + B u + w,   y = C x + v,   u = -K y,
 *
 * where w and v are white noise, and the cost is the mean of x'Q x + 2 x'N u + u'R u, plus an
 * offset. Groups are contiguous. Block (i, j) of K joins input group i to measurement group j.
 * Every other kind of controller takes this form through a transform in this folder. */
#ifndef SLQ_PLANT_H
#define SLQ_PLANT_H

#include "linalg/gramians.h"

/* Group g holds the entries from start[g] up to start[g + 1]. */
typedef struct {
    int count;
    const int *start;
} grouping;

static inline int group_size(grouping groups, int group)
{
    return groups.start[group + 1] - groups.start[group];
}

typedef struct lq_plant lq_plant;

struct lq_plant {
    int n, m, vertices;
    matrix *A, *B;     /* one for each vertex */
    matrix V, Q, R, N; /* V is the covariance of w */
    grouping inputs, measurements;
    matrix C;               /* absent for the identity */
    double step;            /* 0 in continuous time; see time_domain.h */
    doubling_plan doubling; /* from the poles of LQR's loop */

    /* All that follows is zero or absent unless the kind of controller needs it. */
    matrix W, V_wv; /* the covariance of v, and that of w with v */
    double offset;
    lq_plant *by_vertex;  /* where more than A and B may differ; read it by plant_at_vertex */
    bool covers_vertices; /* a polytope's true cost is its worst vertex's, with no claim inside */
    const bool *is_noisy; /* in continuous time, the columns of K that no actuator may read */
    const int *delays;    /* of block i + j * rows; see delays.h */
    int longest_delay;
    int order;               /* see controller_states.h */
    const bool *is_actuator; /* read it by plant_is_actuator */
    double controller_rate;  /* a typical rate of the loop, at which idle controller states decay */
    bool drifts;             /* some poles were moved, as in drift.h */
    matrix blind;            /* K must have K * blind = 0*/
};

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
    const int delay = plant->delays ? plant->delays[i + j * plant->inputs.count] : 0;
    return plant->measurements.start[j] +
           delay * plant->measurements.start[plant->measurements.count];
}

/* The first of the columns of K that are input group i's own controller states. */
static inline int plant_first_own_column(const lq_plant *plant, int i)
{
    return plant_measurements(plant) - plant->order * (plant->inputs.count - i);
}

/* Whether a row of K drives the real plant, and not a controller state. */
static inline bool plant_is_actuator(const lq_plant *plant, int row)
{
    return !plant->is_actuator || plant->is_actuator[row];
}

/* Whether the true cost is a guarantee for a whole polytope, by a common Lyapunov matrix. */
static inline bool plant_has_guarantee(const lq_plant *plant)
{
    return plant->vertices > 1 && !plant->covers_vertices;
}

/* Whether K has entries that are zero even with every block in use. */
static inline bool plant_has_fixed_zeros(const lq_plant *plant)
{
    return plant->delays || plant->order > 0 || plant->is_noisy;
}

/* Whether every input may read the plant's whole state at once, as LQR does. */
static inline bool plant_reads_state(const lq_plant *plant)
{
    return !plant->C.data && !plant->delays;
}

/* Block (i, j) of a matrix shaped like K. */
static inline matrix plant_block(const lq_plant *plant, matrix K, int i, int j)
{
    return matrix_block(K, plant->inputs.start[i], plant_first_column(plant, i, j),
                        group_size(plant->inputs, i), group_size(plant->measurements, j));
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

/* One vertex as a plant of its own, which shares all its matrices. */
lq_plant plant_at_vertex(const lq_plant *plant, int vertex);
/* A transform takes a plant with one vertex, and changes none of its matrices. */
typedef lq_plant (*vertex_transform)(memory_pool *pool, const lq_plant *vertex,
                                     const void *context);
/* Transforms each vertex. Check the pool before use. */
lq_plant plant_transform(memory_pool *pool, const lq_plant *plant, vertex_transform transform,
                         const void *context);
/* A plant with one vertex, in the corner of one with n states and p measurements. */
lq_plant plant_enlarged(memory_pool *pool, const lq_plant *vertex, int n, int p);

/* Copies the matrices and shares the groupings. Check the pool before use. */
lq_plant plant_clone(memory_pool *pool, const lq_plant *source);
/* The model in its own order and units, with symmetric weights, without groups or transforms. */
lq_plant plant_from_model(memory_pool *pool, const slq_model_data *data);
/* Changes units in place: old x_k = state_scale[k] * new x_k, and so for u. */
void plant_rescale(const lq_plant *plant, const double *state_scale, const double *input_scale);
/* G = K C, the gain on the states. K without data is the open loop. */
void plant_state_gain(const lq_plant *plant, matrix K, matrix G);
/* F = A - B G at one vertex; G without data is the open loop. */
void plant_close_loop(const lq_plant *plant, int vertex, matrix G, matrix F);
/* M = Q - N G - G'N' + G'R G. The scratch is shaped like G. */
void plant_loop_weight(const lq_plant *plant, matrix G, matrix M, matrix scratch);
/* For one vertex with sensor noise, and BK = B K: the closed loop's noise V_K, which is the
 * covariance of w - B K v, and the coupling B K W - V_wv, which is half its derivative in B K. */
void plant_loop_noise(const lq_plant *vertex, matrix BK, matrix V_K, matrix coupling);
/* The cost that does not pass through the state: the offset, and tr(R K W K'). Where there is
 * sensor noise, it leaves R K W in RKW. That and the scratch are shaped like K. */
double plant_direct_cost(const lq_plant *vertex, matrix K, matrix RKW, matrix scratch);
/* Lists the columns of K that input group i uses on a pattern, and returns their number. Its own
 * controller states come last. */
int plant_support(const lq_plant *plant, slq_pattern pattern, int i, int *columns);
/* The same for one row of that group, which may have to leave out noisy columns. */
int plant_row_support(const lq_plant *plant, slq_pattern pattern, int i, int row, int *columns);
/* Y = C L C' + W, the covariance of the measurements. In continuous time W counts as it does after
 * a filter at the controller's rate. The scratch is shaped like C. */
void plant_measured_covariance(const lq_plant *plant, matrix L, matrix Y, matrix scratch);
/* Zeroes the entries by which an actuator would read white noise. */
void plant_mask_noise(const lq_plant *plant, matrix K);
/* Zeroes every entry of K that a gain on the pattern may not use. */
void plant_mask(const lq_plant *plant, slq_pattern pattern, matrix K);
/* The Frobenius norm of each block of K. */
void plant_block_norms(const lq_plant *plant, matrix K, matrix norms);

#endif
