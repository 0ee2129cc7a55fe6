/* Works out the poles and impulse responses of the three loops, a piece at a time. */
#ifndef SLQ_SESSION_DYNAMICS_H
#define SLQ_SESSION_DYNAMICS_H

#include "session/worker.h"

typedef enum { LOOP_OPEN, LOOP_LQR, LOOP_DESIGN, LOOP_COUNT } loop_id;

/* A loop that could not be worked out has matrices without data. */
typedef struct {
    slq_matrix poles[LOOP_COUNT];
    slq_matrix response[LOOP_COUNT]; /* states by times */
    double horizon;
} loop_dynamics;

/* Zero, but for the vertex and the disturbance, before the first step. */
typedef struct {
    int vertex, disturbance;
    int steps_taken;
    loop_dynamics result;
} dynamics_work;

/* False once the result is whole. */
bool dynamics_step(dynamics_work *self, shared_model *model, slq_matrix K, worker_cache *cache);
void dynamics_release(loop_dynamics *self);
/* Of the state at one time of a response. */
double response_norm(slq_matrix response, int time);

#endif
