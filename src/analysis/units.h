/* Neutral units: those in which a plant's couplings are of like size. They follow from the
 * matrices alone, and a plant comes out the same whatever units it was written in. */
#ifndef SLQ_UNITS_H
#define SLQ_UNITS_H

#include "problem/plant.h"

typedef struct {
    lq_plant plant;                    /* in the model's order, without groups */
    double *state_scale, *input_scale; /* the model's x_k = state_scale[k] * neutral x_k */
    double rate;                       /* a typical rate of the plant, per unit of time */
} neutral_plant;

/* Scaling exactly is by powers of two: it leaves no round-off, but a trace of the old units. */
typedef enum { SCALE_FULLY, SCALE_EXACTLY } scaling;

/* Check the pool before use. */
neutral_plant neutral_plant_new(memory_pool *pool, const slq_model *model, scaling manner);
/* A copy of one of the model's gains in neutral units; an absent gain stays absent. */
matrix neutral_gain(memory_pool *pool, const neutral_plant *neutral, matrix K);

#endif
