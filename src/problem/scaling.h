/* Neutral units: those in which a plant's couplings are of like size. They follow from the
 * matrices alone, and a plant comes out the same whatever units it was written in. */
#ifndef SLQ_SCALING_H
#define SLQ_SCALING_H

#include "linalg/matrix.h"

typedef struct {
    double *state_scale, *input_scale; /* the model's x_k = state_scale[k] * neutral x_k */
    double rate; /* a typical rate of the plant, per unit of time or per step */
} unit_scaling;

/* Powers of two cause no round-off, but the result depends a little on the old units. */
typedef enum { SCALE_FULLY, SCALE_BY_POWERS_OF_TWO } scaling_kind;

/* Check the pool before use. */
unit_scaling unit_scaling_new(memory_pool *pool, const slq_model_data *model, scaling_kind kind);

#endif
