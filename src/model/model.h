/* What the rest of the library needs of a model beyond the public functions. */
#ifndef SLQ_MODEL_H
#define SLQ_MODEL_H

#include "sparselq.h"

/* Gives an error the place of a key such as "R", "A" or "partition" in the model's file. The
 * vertex matters for A and B2. Weights given as C and D lead to those keys. */
void model_place_error(const slq_model *model, const char *key, int vertex, slq_error *error);

#endif
