/* The closed loop that verification and the margins work on. It is built here from the model's own
 * matrices and a controller, and shares no code with the plant that the solvers see, so that an
 * error in that plant cannot verify itself.
 *
 *     dz/dt = A z + B u + G w,   u = -K z,   so that   dz/dt = F z + G w,
 *
 * at the cost z'M z. A disturbance that is added to u enters through B. Any other kind of
 * controller belongs here too, as a static gain on a larger z. */
#ifndef SLQ_MODEL_LOOP_H
#define SLQ_MODEL_LOOP_H

#include "linalg/certified_cost.h"

/* Neutral units differ from the model's by powers of two, which causes no round-off. */
typedef enum { LOOP_MODEL_UNITS, LOOP_NEUTRAL_UNITS } loop_units;

typedef struct {
    const slq_model_data *model;
    int n, m;
    double step; /* 0 in continuous time; else the left side is z one step later */
    const double *state_scale, *input_scale; /* the model's x_k = state_scale[k] * z_k */
    feedback_loop parts;                     /* A, B, K, V = G G' and the weights */
    matrix F, G, M;
    matrix wide; /* workspace */
} model_loop;

/* Check the pool before use. The model must outlive the loop. */
model_loop model_loop_new(memory_pool *pool, const slq_model_data *model, loop_units units);
/* Closes the loop at one vertex. K is in the model's units; without data it is zero. */
void model_loop_close(model_loop *loop, int vertex, matrix K);

typedef struct {
    double value;     /* infinite unless stability is proved */
    double round_off; /* a smaller difference between two costs means nothing */
} loop_cost;

/* The greatest cost over the vertices. It stops at a vertex that is not stable, whose poles stay in
 * the certifier. */
loop_cost model_loop_worst_cost(model_loop *loop, cost_certifier *certifier, matrix K);

#endif
