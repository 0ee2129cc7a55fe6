/* The examination of a model that the diagnosis reports and that a problem starts from. */
#ifndef SLQ_SURVEY_H
#define SLQ_SURVEY_H

#include "analysis/units.h"
#include "base/stop_token.h"

/* All matrices are in neutral units. */
typedef struct {
    const slq_model *model;
    neutral_plant neutral;
    slq_diagnosis verdict; /* without its notes, which are the next two */
    slq_notes *faults, *warnings;
    /* From valid weights: R = input_root input_root', the cross term as N input_root'^-1, what is
     * left of Q when that is taken out, and rows that span its range. */
    matrix input_root, cross, net_weight, outputs;
    /* Where solvable: LQR at the vertex where it costs most. */
    int vertex;
    matrix gain, value;
    double open_loop_cost;
    double slowest_decay; /* the least decay rate of a stable pole, in an open or an LQR loop */
    memory_pool pool;     /* `failed` also records a note that could not be added */
} survey;

enum { EVERY_VERTEX = -1 };

/* A fault of the plant is a finding, not a failure. Release the survey in either case. */
slq_code survey_run(survey *findings, const slq_model *model, int vertex, const stop_token *stop,
                    slq_error *error);
/* The same, but the first fault comes back as SLQ_ERROR_NO_RESULT. */
slq_code survey_require(survey *findings, const slq_model *model, int vertex,
                        const stop_token *stop, slq_error *error);
void survey_release(survey *findings);

/* Adds a note to the faults or the warnings, at the place of a key in the model's file. */
void survey_note(survey *findings, slq_notes **notes, const char *key, int vertex, slq_error *note);
/* Notes what is wrong with Q, R and N; where nothing is, fills in their factors. */
bool survey_weights(survey *findings);

#endif
