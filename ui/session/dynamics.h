/* Works out the poles, responses and sensitivities of the loops on show, a piece at a time. */
#ifndef SLQ_SESSION_DYNAMICS_H
#define SLQ_SESSION_DYNAMICS_H

#include "session/worker.h"

typedef enum { LOOP_OPEN, LOOP_LQR, LOOP_KEPT, LOOP_DESIGN, LOOP_COUNT } loop_id;
enum { MODE_STATES = 3, FREQUENCY_COUNT = 240 };

typedef struct {
    int vertex;
    slq_excitation excitation;
    int channel;
    bool with_margins; /* they are dear on a large plant, so they wait until they are shown */
} dynamics_request;

/* A real pole or a complex pair. A sampled pole z counts as s = ln z / T. */
typedef struct {
    double frequency, damping; /* |s| and -Re s / |s| */
    bool drifts;
    int states[MODE_STATES]; /* of the loop, those that take the largest part first */
    double shares[MODE_STATES];
} loop_mode;

/* What could not be worked out has a matrix without data. */
typedef struct {
    dynamics_request request;
    double step; /* the dt or the period; 0 in continuous time */
    slq_matrix poles[LOOP_COUNT];
    loop_mode *modes; /* the design's, the least damped first */
    int mode_count;

    /* A row for each state, then each input, then each output; a column for each time. */
    slq_matrix response[LOOP_COUNT];
    double horizon;
    slq_matrix late; /* the design's response at 0, at a time when it has settled, and twice that */

    double frequencies[FREQUENCY_COUNT];
    slq_matrix sensitivity[LOOP_COUNT]; /* inputs by frequencies */
    slq_robustness *robustness;         /* where the design lacks its own; else NULL */
    slq_robustness *input_margins;      /* the design's at this vertex, for each input; or NULL */
} loop_dynamics;

/* Zero before the first step, but for the models, the designs and result.request. */
typedef struct {
    shared_model *model;
    const shared_design *design, *kept; /* `kept` may be NULL */
    int steps_taken;
    loop_dynamics result;
} dynamics_work;

/* False once the result is whole. */
bool dynamics_step(dynamics_work *self, worker_cache *cache, const slq_cancel *cancel);
void dynamics_release(loop_dynamics *self);

/* Re s of a row of the poles. */
double pole_growth(slq_matrix poles, int index, double step);

#endif
