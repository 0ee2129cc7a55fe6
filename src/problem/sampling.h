/* A continuous plant that is read every T seconds, with u held between, as a discrete one that has
 * the same cost per unit of time. With H = [A B; 0 0], and V(t) the integral of exp(A s) V exp(A's)
 * from 0 to t:
 *
 *     [A B]        the first rows of exp(H T)
 *     [Q N; N' R]  the mean of exp(H't) [Q N; N' R] exp(H t) over the period
 *     V            V(T)
 *     offset       the mean of tr(Q V(t)): noise costs this much before the next sample sees it
 *     W            W / T, and independent of the plant's noise
 *
 * The model's integrators are the controller's: they are held too, and then add T times the sample.
 */
#ifndef SLQ_SAMPLING_H
#define SLQ_SAMPLING_H

#include "problem/plant.h"

/* State k is the model's state_order[k], or its k-th for NULL. Scale the states well first. Check
 * the pool before use. */
lq_plant plant_sampled(memory_pool *pool, const lq_plant *plant, const slq_model_data *model,
                       const int *state_order);

#endif
