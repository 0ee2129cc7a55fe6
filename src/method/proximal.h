/* The prox of the paper's f, the bound with the constraints on W, for the methods that need more of
 * it than phi1 gives: a W1 that is not block-diagonal, or a metric that is known entry by entry.
 *
 * W is held as the point (X, P) = (W1, W2'). W3 enters no coupling, so it is minimised out. The
 * units are those in which the widest solution's X has a unit diagonal. */
#ifndef SLQ_PROXIMAL_H
#define SLQ_PROXIMAL_H

#include "cost/bound/warm_started_solver.h"
#include "method/stage.h"

/* The entries that the prox pulls, beside P. */
typedef enum {
    PULL_P_ALONE,      /* X is block-diagonal */
    PULL_OFF_DIAGONAL, /* X is whole, and free in its diagonal blocks */
    PULL_ALL,          /* X is whole */
} pull_reach;

typedef struct {
    job *work;
    double gamma; /* the run's, unless the method changes it */
    /* A squared distance is the sum of metric * difference^2. It is the model's own, with each
     * pair of symmetric entries counted once, or else one in units of cost. */
    sdp_point metric;
    sdp_point unit;     /* the model's entries are these times ours */
    sdp_solution last;  /* of the last prox; at first the widest solution */
    double size, slope; /* of that W and of a typical gradient, in the metric */

    pull_reach reach;
    lq_plant plant, whole;
    int whole_group[2];
    double *state_scale;
    lq_sdp task;
    warm_started_solver *follower;
    int solves;
    matrix factors, K, RK;
    memory_pool pool;
} proximal;

/* False where memory ran out. Close it in either case, and do not move it. */
bool proximal_open(proximal *prox, job *work, pull_reach reach, bool model_metric);
void proximal_close(proximal *prox);

/* The first W that the options ask for. */
void proximal_start(const proximal *prox, sdp_point W);
/* Makes a DFT-LQ optimum prox->last. `slope` gets the subgradient of f that proves it one, as a
 * direction in the metric. */
void proximal_restart(proximal *prox, const dft_lq_result *answer, sdp_point slope);
/* prox->last minimises f(W) + |W - centre|^2 / (2 eta), to an accuracy that suits a method whose
 * relative residual is as given. */
outcome proximal_solve(proximal *prox, sdp_point centre, double eta, double residual);

/* In the metric of P or of X. The second matrix may be absent. */
double metric_distance(matrix metric, matrix first, matrix second);
double proximal_norm(const proximal *prox, sdp_point W);
/* What the paper's constraint keeps at zero: the off-diagonal blocks of W1, and W2' - P. */
void proximal_violation(const proximal *prox, sdp_point W, matrix P, sdp_point violation);
/* Low enough that the widest solution's strongest blocks outlive the first step. */
double proximal_opening_eta(const proximal *prox);
/* The squared norm of a block of P. */
double proximal_block_energy(const proximal *prox, matrix P, int block);
/* What gamma charges for a block; infinite off the widest pattern. */
double proximal_price(const proximal *prox, int block);
/* The prox of eta * g: zeroes each block whose squared norm is at most 2 eta times its price. */
void proximal_drop_blocks(const proximal *prox, matrix P, double eta, slq_pattern kept);

/* Puts the blocks of P and the paper's two measures of feasibility into the snapshot. */
void proximal_show(const proximal *prox, sdp_point W, matrix P);
/* Leaves P, in the model's units, for the next method. */
void proximal_hand_over(const proximal *prox, matrix P);
/* Makes a gain of the method's own the run's: that of the least bound plus `term` on the proposed
 * pattern, with X block-diagonal. Unlike an iterate, it is feasible, so its bound holds.
 * Returns the method's `ending`, unless that claims a convergence which gave no gain. */
outcome proximal_adopt(proximal *prox, proximal_term term, outcome ending);

#endif
