/* The true cost of a gain u = -K y at one vertex, and its derivatives, all from one Schur form;
 * or for a large plant, the cost and its gradient from one sum by doubling.
 * With G = K C, F = A - B G and M = Q - N G - G'N' + G'R G, in continuous time
 *
 *     F L + L F' + V = 0,   F'S + S F + M = 0,   E = R G - N' - B'S,
 *
 * and in discrete time
 *
 *     F L F' - L + V = 0,   F'S F - S + M = 0,   E = R G - N' - B'S F.
 *
 * In both, J = tr(M L) + offset and the gradient is 2 E L C'. Sensor noise puts the covariance of
 * w - B K v in the place of V, adds tr(R K W K') to J, and adds 2 (R K W + B'S (B K W - V_wv)) to
 * the gradient. Nothing allocates after closed_loop_new. */
#ifndef SLQ_CLOSED_LOOP_H
#define SLQ_CLOSED_LOOP_H

#include "problem/plant.h"
#include "problem/time_domain.h"

typedef struct {
    /* The caller may change these between costs; the sizes stay. */
    const lq_plant *plant;
    int vertex;
    double shift;       /* every pole is moved left by this rate */
    double padding;     /* V + padding I takes the place of V */
    double least_decay; /* the cost is infinite unless every pole decays faster */
    /* On L and S where they are summed, as the plant's plan may allow. The cost then errs by about
     * its square. With 0, every gain gets a Schur form. */
    double series_tolerance;

    /* Of the last gain: the poles unless it was summed, and L where the cost was finite. */
    bool summed;
    double summed_decay;
    double work; /* that it took, with its gradient */
    loop_factors factors;
    matrix L;
    /* After closed_loop_gradient, the curvature in u: R, or R + B'S B in discrete time. */
    matrix input_curvature;

    /* Workspace. The names that end in _s are in Schur coordinates, or after a sum, in the plant's
     * own, and factors.schur.T is then F. */
    gramian_series series;
    const lq_plant *weights; /* or NULL */
    double input_factor;     /* by which the shift multiplies B */
    matrix G, M, L_s, B_s, E_s, square, wide[4];
    matrix noise_curvature; /* R + B'S B, with noise or controller states */
    matrix K, coupling, coupling_s, RKW, gain_scratch; /* with sensor noise; see plant.h */
} closed_loop;

/* Check the pool before use. The plant must outlive the loop. */
closed_loop closed_loop_new(memory_pool *pool, const lq_plant *plant);
/* Of a typical cost with its gradient, where sums are allowed. */
double closed_loop_work(const lq_plant *plant);
/* Infinite where the loop is not stable. K without data is the open loop. */
double closed_loop_cost(closed_loop *loop, matrix K);
/* The cost of the last gain, which was finite and not summed, with the Q, R and N of another plant
 * and no offset; or with its own, for NULL. The gradient follows them until the next cost. */
double closed_loop_reweigh(closed_loop *loop, const lq_plant *weights);
/* Finds the poles of a gain, without the shift and without a cost. False where LAPACK fails. */
bool closed_loop_find_poles(closed_loop *loop, matrix K);
/* The least -Re s over the poles of the last gain, shift included. After a sum it is an estimate.
 */
double closed_loop_decay_rate(const closed_loop *loop);
/* Not after a sum. */
double closed_loop_fastest_rate(const closed_loop *loop);

/* At the last gain, whose cost was finite. */
void closed_loop_gradient(const closed_loop *loop, matrix gradient);
/* Straight after closed_loop_gradient: the part of the cost that is due to the padding. */
double closed_loop_padding_cost(const closed_loop *loop);
/* After closed_loop_gradient: H of the Gauss-Newton curvature D -> 2 H D Y. It is the curvature in
 * u, with a weight for the inputs of controller states, which have none in the cost. */
void closed_loop_preconditioning_weight(const closed_loop *loop, double cost, matrix Y, matrix H);
/* The Hessian times a direction, after closed_loop_gradient. Not after a sum. */
void closed_loop_hessian_product(const closed_loop *loop, matrix direction, matrix product);

#endif
