/* A model while it is being read, and the steps that fill it in. */
#ifndef SLQ_DRAFT_H
#define SLQ_DRAFT_H

#include "io/yaml/node.h"
#include "linalg/matrix.h"
#include "model/layout.h"
#include "model/model.h"

typedef enum {
    KEY_A,
    KEY_B2,
    KEY_B,
    KEY_NAME,
    KEY_B1,
    KEY_C,
    KEY_D,
    KEY_E,
    KEY_Q,
    KEY_R,
    KEY_N,
    KEY_VERTICES,
    KEY_PARAMETERS,
    KEY_PARTITION,
    KEY_LINKS,
    KEY_GAMMA,
    KEY_REQUIRE,
    KEY_PERIOD,
    KEY_FEEDBACK,
    KEY_C2,
    KEY_D21,
    KEY_D22,
    KEY_ORDER,
    KEY_ALLOW_DRIFT,
    KEY_INTEGRATE,
    KEY_OBJECTIVE,
    KEY_STATE_NAMES,
    KEY_INPUT_NAMES,
    KEY_OUTPUT_NAMES,
    KEY_DESCRIPTION,
    KEY_SOURCE,
    KEY_FORMAT,
    KEY_SCHEMA,
    KEY_DT, /* this and all after it mark discrete time */
    KEY_TS,
    KEY_SAMPLE_TIME,
    KEY_SAMPLING_TIME,
    KEY_DISCRETE,
    KEY_COUNT,
} model_key;

extern const char *const MODEL_KEYS[KEY_COUNT];

typedef struct {
    reader *in;
    const node *root;
    const node *field[KEY_COUNT];
    slq_model_data data;
    key_place *places;
    int place_count;
    integrated_entry *integrated;
    parameter_source parameters;
    slq_matrix feedthrough;
} model_draft;

/* Remembers where a key is, for the diagnosis of the plant. */
void draft_place(model_draft *draft, const char *key, int vertex, const node *value);
/* "A has 3 rows", or the like for B2's columns: why a matrix must have its size. */
excerpt draft_reason(const model_draft *draft, bool states, bool inputs);
/* As in MATLAB, a bare 0 is a zero matrix of any size. It leaves `result` alone, as no key does. */
bool draft_read_or_zero(model_draft *draft, model_key key, int rows, int cols, const char *reason,
                        matrix *result);

/* A, B2, B1 and the vertices, with E applied. */
bool read_dynamics(model_draft *draft);
/* Q, R and N, as given or from C and D. */
bool read_weights(model_draft *draft);
/* dt, the period, the feedback with its outputs, the order and allow_drift. */
bool read_controller_kind(model_draft *draft);
/* Appends the integrators to the matrices and the parts. */
bool read_integrators(model_draft *draft, layout_parts *parts);

#endif
