/* Controllers with states. Each input group gains `order` states z, as many inputs that drive them,
 * and as many measurements that are z itself:
 *
 *     dz/dt or z+ = a z + u_z,   [u; u_z] = -[K  Cc; -Bc  a I - Ac] [y; z].
 *
 * The new inputs are the last rows of their group, so that a block holds its parts of both K and
 * Bc. The new states and measurements come last of all. The pole a is stable, and so a gain of zero
 * is still the open loop. */
#ifndef SLQ_CONTROLLER_STATES_H
#define SLQ_CONTROLLER_STATES_H

#include "problem/plant.h"

/* Check the pool before use. */
lq_plant plant_with_controller_states(memory_pool *pool, const lq_plant *plant, int order);
/* The pole a. */
double controller_idle_pole(const lq_plant *plant);

/* Makes state k of every agent a first-order filter of a seeded mix of what the agent reads, at
 * `speed` times the controller's rate. While nothing reads it, the cost stays as it was; but unlike
 * at a state that nothing drives, the gradient does not vanish. */
void controller_start_filter(const lq_plant *plant, slq_pattern pattern, int k, double speed,
                             uint64_t seed, matrix K);
/* The same controller on a plant of one order more, whose last states are idle. */
void controller_raise_order(const lq_plant *lower, matrix lower_K, const lq_plant *plant, matrix K);

#endif
