/* The prox of the paper's f, the bound with the constraints on W, for the methods that need more of
 * it than phi1 gives: a W1 that is not block-diagonal, or a metric that is known entry by entry.
 *
 * W is held as the point (X, P) = (W1, W2'). W3 enters no coupling, so it is minimised out. The
 * units are those in which the full solution's X has a unit diagonal. */
#ifndef SLQ_W_PROX_H
#define SLQ_W_PROX_H

#include "cost/bound/warm_started_solver.h"
#include "method/method.h"

/* The entries of W that the proximal term covers, beside P. */
typedef enum {
    W_PROX_P_ALONE,      /* X is block-diagonal */
    W_PROX_OFF_DIAGONAL, /* X is whole, and free in its diagonal blocks */
    W_PROX_ALL,          /* X is whole */
} w_prox_scope;

typedef struct {
    run_context *context;
    lq_objective objective; /* the run's, unless the method changes gamma */
    /* A squared distance is the sum of metric * difference^2. It is the model's own, with each
     * pair of symmetric entries counted once, or else one in units of cost. */
    sdp_point metric;
    sdp_point unit;                /* the model's entries are these times ours */
    sdp_solution last;             /* of the last prox; at first the full solution */
    double size, subgradient_size; /* of that W and of a typical gradient, in the metric */

    w_prox_scope scope;
    lq_plant plant, whole;
    int whole_group[2];
    double *state_scale;
    lq_sdp sdp;
    warm_started_solver *solver;
    int solves;
    matrix factors, K, RK;
    memory_pool pool;
} w_prox;

/* False where memory ran out. Close it in either case, and do not move it. */
bool w_prox_open(w_prox *prox, run_context *context, w_prox_scope scope, bool model_metric);
void w_prox_close(w_prox *prox);

/* The first W that the options ask for. */
void w_prox_first_point(const w_prox *prox, sdp_point W);
/* Makes a DFT-LQ optimum prox->last. `slope` gets the subgradient of f that proves it one, as a
 * direction in the metric. */
void w_prox_restart(w_prox *prox, const dft_lq_result *result, sdp_point subgradient);
/* prox->last minimises f(W) + |W - centre|^2 / (2 eta), to an accuracy that suits a method whose
 * relative residual is as given. */
outcome w_prox_solve(w_prox *prox, sdp_point centre, double eta, double residual);

double w_prox_norm(const w_prox *prox, sdp_point W);
/* What the paper's constraint keeps at zero: the off-diagonal blocks of W1, and W2' - P. */
void w_prox_violation(const w_prox *prox, sdp_point W, matrix P, sdp_point violation);
/* Low enough that the full solution's strongest blocks outlive the first step. */
double w_prox_first_eta(const w_prox *prox);

/* Puts the blocks of P and the paper's two measures of feasibility into the snapshot. */
void w_prox_show(const w_prox *prox, sdp_point W, matrix P);
/* Leaves P, in the model's units, for the next method. */
void w_prox_hand_over(const w_prox *prox, matrix P);
/* Makes a gain of the method's own the run's: that of the least bound plus `term` on the proposed
 * pattern, with X block-diagonal. Unlike an iterate, it is feasible, so its bound holds.
 * Returns the method's `ending`, unless that claims a convergence which gave no gain. */
outcome w_prox_adopt(w_prox *prox, proximal_term term, outcome ending);

#endif
