/* A start for a controller with states: the LQG controller, cut down to each agent's order. With
 * one agent, as many states as the plant, and noise on every sensor, it is the optimum in
 * continuous time. */
#ifndef SLQ_OBSERVER_H
#define SLQ_OBSERVER_H

#include "problem/plant.h"

/* `vertex` is one vertex of the transformed plant. G is LQR's gain on its first G.cols states, with
 * a row for each of its inputs. Delays are ignored. Absent where there is no Kalman filter. Check
 * the pool before use. */
matrix observer_based_gain(memory_pool *pool, const lq_plant *vertex, matrix G);

#endif
