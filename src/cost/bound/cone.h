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
    matrix S_step; /* unscaled */
    matrix scaled_S_step, scaled_Z_step;
    matrix change; /* the argument of cone_add_slack_step, the result of cone_dual_step */
    matrix scratch, second_scratch;
    eigen_workspace eigen;
    step_lengths max_step; /* to the boundary, from cone_find_max_step */
    bool failed;           /* a factorisation failed */
} sdp_cone;

sdp_cone cone_new(memory_pool *pool, int order);
/* Computes the scaling from S and Z. */
void cone_start(sdp_cone *cone);
/* Begins a step with S unchanged that would bring S Z to target * I. A correcting step makes up
 * for the second-order term of the step before it. */
void cone_begin_step(sdp_cone *cone, double target, bool correcting);
/* Adds `change` to the step of S, and moves the step of Z so that the target is kept. */
void cone_add_slack_step(sdp_cone *cone);
/* Puts the step of Z into `change`. */
void cone_dual_step(sdp_cone *cone);
/* A step longer than `enough` may be reported as `enough`. `predicting` says that the target was
 * zero: then the scaled steps sum to -diag(lambda), and one eigenvalue problem serves both. */
void cone_find_max_step(sdp_cone *cone, bool predicting, step_lengths enough);
double cone_gap(const sdp_cone *cone);
double cone_gap_after(const sdp_cone *cone, step_lengths step);
void cone_advance(sdp_cone *cone, step_lengths step);

#endif
