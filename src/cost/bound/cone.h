/* One semidefinite cone of the interior-point method, in Nesterov-Todd scaling.
 *
 * G takes the slack S and the multiplier Z to one diagonal: G'S G = G^-1 Z G^-T = diag(lambda).
 * Steps are taken there, where both are well conditioned, and G is updated, never recomputed. */
#ifndef SLQ_CONE_H
#define SLQ_CONE_H

#include "linalg/symmetric.h"

typedef struct {
    double primal, dual;
} step_lengths;

typedef struct {
    matrix S, Z, G;
    double *lambda;
    matrix S_step; /* as it is */
    matrix scaled_S_step, scaled_Z_step;
    matrix change; /* the argument of cone_shift, the result of cone_dual_step */
    matrix scratch, second_scratch;
    eigen_workspace eigen;
    step_lengths room; /* to the boundary, from cone_measure_room */
    bool broken;       /* a factorisation failed */
} cone;

cone cone_new(memory_pool *pool, int order);
/* Computes the scaling from S and Z. */
void cone_start(cone *c);
/* Begins a step with S unchanged that would bring S Z to target * I. A correcting step makes up
 * for the second-order term of the step before it. */
void cone_aim(cone *c, double target, bool correcting);
/* Adds `change` to the step of S, and moves the step of Z so that the aim is kept. */
void cone_shift(cone *c);
/* Puts the step of Z into `change`. */
void cone_dual_step(cone *c);
/* Room beyond `enough` may go unmeasured. `predicting` says that the aim was zero, which halves
 * the work. */
void cone_measure_room(cone *c, bool predicting, step_lengths enough);
double cone_gap(const cone *c);
double cone_gap_after(const cone *c, step_lengths step);
void cone_advance(cone *c, step_lengths step);

#endif
