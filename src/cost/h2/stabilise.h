/* From a gain that does not stabilise on a pattern to one that does. */
#ifndef SLQ_STABILISE_H
#define SLQ_STABILISE_H

#include "cost/h2/h2_solver.h"

typedef struct {
    h2_solver *solver;
    lq_plant padded; /* with weight and noise on every state, so that each mode shows in the cost */
    slq_pattern wide;
    matrix K;
} stabiliser;

typedef enum { STABILISE_BRIEFLY, STABILISE_THOROUGHLY } persistence;

/* Check the pool before use. The typical cost sizes the padding. */
stabiliser stabiliser_new(memory_pool *pool, h2_solver *solver, double typical_cost);

/* Where they succeed, both leave the solver started on the pattern.
 *
 * A homotopy for one plant: shifts the poles left until K stabilises, and takes the shift back as
 * the gain improves. A shift only lowers the cost, so it gives up once that is above the cutoff. */
bool stabilise_by_shifting(stabiliser *self, slq_pattern pattern, matrix K, persistence effort,
                           double cutoff);
/* Starts from a stabilising gain with more blocks, and drives those to zero by a growing penalty.
 */
bool stabilise_by_penalty(stabiliser *self, slq_pattern pattern, matrix stabilising,
                          persistence effort);

#endif
