/* A continuous plant whose input is held for a period T. With s = (x, u) and ds/dt = H s,
 *
 *     x+ = A x + B u + noise,    [A B; 0 I] = exp(H T),
 *     V(t) = the integral of exp(A t) V exp(A't), the covariance of the noise after the time t,
 *     the mean cost over the period = s'W s + tr(Q * the mean of V(t)).
 *
 * The solvers sample their plant in another file, so that neither can hide a fault of the other. */
#ifndef SLQ_HELD_PLANT_H
#define SLQ_HELD_PLANT_H

#include "linalg/matrix.h"

/* The caller fills in the continuous plant, which held_plant_sample turns into the sampled one. */
typedef struct {
    matrix flow;    /* H = [A B; 0 0], and then exp(H T) */
    matrix weight;  /* [Q N; N' R], and then W */
    matrix noise;   /* V, and then V(T) */
    double between; /* the cost of the noise that enters between two samples */
    matrix Q, mean_noise, step, term, product; /* workspace */
} held_plant;

/* Check the pool before use. */
held_plant held_plant_new(memory_pool *pool, int n, int m);
/* NaN where the plant grows past all bounds in one period. */
void held_plant_sample(held_plant *plant, double period);

#endif
