/* Whether a model has an LQR solution, and if not, why. A problem starts from this. */
#ifndef SLQ_DIAGNOSIS_H
#define SLQ_DIAGNOSIS_H

#include "base/stop_token.h"
#include "problem/drift.h"

/* The plant in the units of problem/scaling.h, sampled, and with its drifting modes made stable. */
typedef struct {
    lq_plant plant;                    /* in the model's order, without groups */
    double *state_scale, *input_scale; /* the model's x_k = state_scale[k] * neutral x_k */
    double rate;                       /* a typical rate of the plant, per unit of time */
} neutral_plant;

/* All matrices are in neutral units. */
typedef struct {
    const slq_model *model;
    slq_model_data data; /* the model's, or with another period or drift, to see what those do */
    bool is_variant;     /* the latter */
    neutral_plant neutral;
    drift_modes drift;
    slq_diagnosis verdict; /* without its notes, which are the next two */
    slq_notes *faults, *warnings;
    /* From valid weights: R = input_root input_root', the cross term as N input_root'^-1, what is
     * left of Q when that is taken out, and rows that span its range. */
    matrix input_root, cross, net_weight, outputs;
    /* Where solvable: LQR at the vertex where it costs most. */
    int vertex;
    matrix gain, value;
    matrix *gains;         /* LQR at each vertex that was examined */
    double cost_round_off; /* a cost below this cannot be told from zero */
    double open_loop_cost;
    double slowest_decay; /* the least decay rate of a stable pole, in an open or an LQR loop */
    memory_pool pool;     /* `failed` also records a note that could not be added */
} plant_diagnosis;

enum { EVERY_VERTEX = -1 };

/* A fault of the plant is a finding, not a failure. Release the diagnosis in either case. */
slq_code diagnosis_run(plant_diagnosis *diagnosis, const slq_model *model, int vertex,
                       const stop_token *stop, slq_error *error);
/* The same, but the first fault comes back as SLQ_ERROR_NO_RESULT. */
slq_code diagnosis_require(plant_diagnosis *diagnosis, const slq_model *model, int vertex,
                           const stop_token *stop, slq_error *error);
void diagnosis_release(plant_diagnosis *diagnosis);

/* Adds to the faults or the warnings, at the place of a key in the model's file. */
void diagnosis_note(plant_diagnosis *diagnosis, slq_notes **notes, const char *key, int vertex,
                    slq_error *note);
/* Whether a variant of the model has no fault. A variant is not varied again. */
bool diagnosis_is_solvable_with(plant_diagnosis *given, double period, bool allow_drift,
                                const stop_token *stop);

#endif
