/* Blocks that read late. The state of a discrete plant gains the measurements of 1, 2 ... samples
 * ago, and these are measured too. A block with the delay d then has its columns in the d-th copy.
 */
#ifndef SLQ_DELAYS_H
#define SLQ_DELAYS_H

#include "problem/plant.h"

/* The layout has a delay somewhere. Check the pool before use. */
lq_plant plant_delayed(memory_pool *pool, const lq_plant *plant, const slq_layout *layout);

#endif
