/* What the rest of the library needs of a model beyond the public functions. */
#ifndef SLQ_MODEL_H
#define SLQ_MODEL_H

#include "sparselq.h"

/* Gives an error the place of a key such as "R", "A" or "partition" in the model's file. The
 * vertex matters for A and B2. Weights given as C and D lead to those keys. */
void model_place_error(const slq_model *model, const char *key, int vertex, slq_error *error);

typedef struct {
    const char *key; /* a string constant */
    int vertex;      /* -1 for all */
    int line, column;
} key_place;

/* A state or an output whose integral has a weight in the cost. */
typedef struct {
    slq_axis axis;
    int entry;
    double weight;
} integrated_entry;

/* The bytes of a parameter's value in the text; both 0 where they are not known. */
typedef struct {
    size_t start, end;
} parameter_span;

/* What it takes to read a model again with other values. All is empty without parameters. */
typedef struct {
    const char *text, *folder;
    bool is_script;
    const slq_parameter *items;
    const parameter_span *spans;
    int count;
} parameter_source;

/* Where a model came from. Any text may be NULL. */
typedef struct {
    const char *label; /* stands for the file in messages */
    /* The file without its gamma, objective, partition, links, requirements and kind of controller,
     * so that saving keeps all else as written. */
    const char *fixed_text;
    const key_place *places;
    int place_count;
    const integrated_entry *integrated; /* one for each of the model's integrators */
    slq_matrix feedthrough; /* from u to y, which rules output feedback out; absent where zero */
    const char *unweighted_text; /* fixed_text without the weights, for when those are set anew */
    bool weights_are_set;        /* fixed_text lacks them */
    parameter_source parameters;
} model_origin;

/* Copies all that the arguments point to. Sizes and fingerprint follow from the matrices, which
 * default as in slq_model_create. The layout may be NULL. */
slq_code model_create(const slq_model_data *data, const model_origin *origin, slq_model **model,
                      slq_error *error);
const model_origin *model_get_origin(const slq_model *model);

/* Why these outputs cannot be fed back, or SLQ_OK. */
slq_code outputs_check(const slq_model_data *data, slq_matrix feedthrough, slq_error *error);
/* Whether a continuous plant looks like one in discrete time; if so, this fills the warning. */
bool model_looks_sampled(const slq_model_data *data, slq_error *warning);
/* Whether the plant is continuous, under a continuous u = -K x that must stabilise every mode. */
bool model_is_plain(const slq_model_data *data);

#endif
