/* From a gain that does not stabilise to one on the same pattern that does. */
#ifndef SLQ_RESCUE_H
#define SLQ_RESCUE_H

#include "problem/problem.h"
#include "search/h2/tuner.h"

typedef struct {
    tuner *descent;
    lq_plant padded; /* with weight and noise on every state, so that each mode shows in the cost */
    slq_pattern wide;
    matrix K;
} rescuer;

typedef enum { RESCUE_BRIEF, RESCUE_THOROUGH } persistence;

/* Check the pool before use. */
rescuer rescuer_new(memory_pool *pool, tuner *descent, double lqr_cost);

/* Both leave the tuner started on the pattern where they succeed.
 *
 * This one shifts the plant until K stabilises it, and takes the shift back as the gain improves.
 * A shift only lowers the cost, so it gives up once that is above the ceiling. It serves one
 * plant, not a polytope. */
bool rescue_by_shifting(rescuer *rescue, slq_pattern pattern, matrix K, persistence effort,
                        double ceiling);
/* This one starts from a stabilising gain with more blocks, and pulls those to zero by ever
 * stiffer springs. */
bool rescue_by_squeezing(rescuer *rescue, slq_pattern pattern, matrix stabilising,
                         persistence effort);

#endif
