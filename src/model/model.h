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

/* Where a model came from. Any text may be NULL. */
typedef struct {
    const char *label; /* stands for the file in messages */
    /* The file without its gamma, partition, links and requirements, so that saving keeps all else
     * as written. */
    const char *fixed_text;
    const key_place *places;
    int place_count;
} model_origin;

/* Copies all that the arguments point to. Sizes and fingerprint follow from the matrices, which
 * default as in slq_model_create. The layout may be NULL. */
slq_code model_create(const slq_model_data *data, const model_origin *origin, slq_model **model,
                      slq_error *error);
const model_origin *model_get_origin(const slq_model *model);

#endif
