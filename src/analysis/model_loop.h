/* The closed loop that verification and the margins work on. It is built here from the model's own
 * matrices and a controller, and shares no code with the plant that the solvers see, so that an
 * error in that plant cannot verify itself.
 *
 * Its state z is x, then the measurements of 1, 2 ... samples ago, then the controller's states:
 *
 *     dz/dt or z+ = A z + B u + (noise),   u = -(K z + J w),   so that   dz/dt or z+ = F z + G w,
 *
 * at the cost z'M z + offset. A disturbance that is added to u enters through B. */
#ifndef SLQ_MODEL_LOOP_H
#define SLQ_MODEL_LOOP_H

#include "analysis/drift_split.h"
#include "analysis/held_plant.h"

/* In the model's order and units. The model gives the period, and says whether modes may drift. */
typedef struct {
    /* What K reads, and how late. With NULL it reads all states at once, as LQR does. */
    const slq_layout *layout;
    matrix K;          /* without data it is zero */
    matrix Ac, Bc, Cc; /* absent for a static gain */
} loop_controller;

static inline loop_controller controller_of(const slq_design_data *design)
{
    return (loop_controller){design->layout, design->K, design->Ac, design->Bc, design->Cc};
}

/* The size of z. */
int loop_states(const slq_model_data *model, const loop_controller *controller);
/* The input group that owns a row of Bc. */
int controller_state_owner(const loop_controller *controller, int state);

/* Copies the matrices. Check the pool before use. */
static inline loop_controller controller_clone(memory_pool *pool, const loop_controller *source)
{
    return (loop_controller){source->layout, matrix_clone(pool, source->K),
                             matrix_clone(pool, source->Ac), matrix_clone(pool, source->Bc),
                             matrix_clone(pool, source->Cc)};
}

/* Neutral units differ from the model's by powers of two, which causes no round-off. */
typedef enum { LOOP_MODEL_UNITS, LOOP_NEUTRAL_UNITS } loop_units;

typedef struct {
    const slq_model_data *model;
    int n, m;                                /* of z and u */
    int measurements, longest_delay, own;    /* `own` counts the controller's states */
    double step;                             /* the dt or the period; 0 in continuous time */
    const double *state_scale, *input_scale; /* z_k in the model's units = state_scale[k] * z_k */
    const double *measurement_scale;
    matrix C, H;         /* y = C x + H w; absent for the identity, and for zero */
    feedback_loop parts; /* A, B, K, the weights, and V, the covariance of all noise in z */
    matrix F, G, M;      /* with a period, G has the sensor noise alone */
    matrix J;            /* absent without H */
    double offset;       /* of J and of the noise between samples; infinite for a continuous J */
    held_plant held;     /* with a period: the plant at held_vertex */
    int held_vertex;
    drift_split drift;      /* where the model allows it */
    matrix wide, reads_now; /* workspace */
} model_loop;

/* For controllers with this one's layout and order. Check the pool before use. The model must
 * outlive the loop. */
model_loop model_loop_new(memory_pool *pool, const slq_model_data *model,
                          const loop_controller *controller, loop_units units);
cost_certifier model_loop_certifier(memory_pool *pool, const model_loop *loop);
/* Closes the loop at one vertex, with all its modes. */
void model_loop_close(model_loop *loop, int vertex, const loop_controller *controller);
/* The same, but with the drifting modes made idle, where the model allows them. */
void model_loop_close_apart_from_drift(model_loop *loop, int vertex,
                                       const loop_controller *controller);
/* Makes the modes idle that the last call of that found, in a loop that was closed since. */
void model_loop_set_drift_aside(model_loop *loop);
/* Adds to `row`, which is shaped like a row of the loop's K, what an input makes of one measurement
 * through this gain and delay. */
void model_loop_add_reading(const model_loop *loop, int input, int measurement, int delay,
                            double gain, matrix row);

/* The true cost of the loop as it is closed; infinite unless stability is proved. */
double model_loop_cost(const model_loop *loop, cost_certifier *certifier);

typedef struct {
    double value;     /* infinite unless stability is proved */
    double round_off; /* a smaller difference between two costs means nothing */
} loop_cost;

/* The greatest cost over the vertices. It stops at a vertex that is not stable, whose poles stay in
 * the certifier. */
loop_cost model_loop_worst_cost(model_loop *loop, cost_certifier *certifier,
                                const loop_controller *controller);

/* That cost in one call. For a design it is controller_of(design), on a model of its kind. */
slq_code controller_cost(const slq_model_data *model, const loop_controller *controller,
                         double *cost, slq_error *error);

#endif
