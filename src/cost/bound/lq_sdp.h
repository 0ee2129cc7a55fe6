/* The one semidefinite program behind DFT-LQ, the prox, the projection and the subgradient:
 *
 *     min  tr(Q X) - 2 tr(N P) + tr(R P X^-1 P') + proximal terms in X and P
 *     s.t. L_v(X, P) + V + margin I <= 0 at every vertex v,
 *
 * over X > 0, block-diagonal by state group, and P, zero off a pattern. L_v is the operator of
 * lyapunov_operator.h, Z_v >= 0 its multiplier, and the gain is P X^-1. In continuous time this is
 * the paper's (10) with X = W1, P = W2' and W3 = P X^-1 P' eliminated; with P fixed it is (16),
 * whose value is phi1(P).
 *
 * The structs here own nothing: the caller keeps their plant, pattern and matrices alive. */
#ifndef SLQ_LQ_SDP_H
#define SLQ_LQ_SDP_H

#include "base/stop_token.h"
#include "cost/bound/lyapunov_operator.h"

/* The term sum of weight * (entry - centre)^2 / 2; none where the weight has no data. */
typedef struct {
    matrix weight, centre;
} proximal_term;

/* The solvers work best where X is near the identity. Between solves the numbers may change, but
 * not the pattern or the sizes. */
typedef struct {
    const lq_plant *plant;
    slq_pattern pattern;
    matrix fixed_P; /* where it has data, P is this and only X is sought */
    proximal_term X_proximal, P_proximal;
    double margin;
    double typical_cost; /* positive; sets the scale of the multipliers and of errors */
    const matrix *noise; /* a V for each vertex; NULL where all have the plant's */
} lq_sdp;

typedef struct {
    sdp_point at;
    matrix *Z;          /* n by n, one for each vertex */
    double cost;        /* without the proximal terms */
    double lower_bound; /* on the whole objective; -infinity where none is known */
    int iterations;
    bool has_reduced_costs;
} sdp_solution;

typedef struct {
    double tolerance; /* relative */
    double cutoff;    /* give up once the optimum is known to be above this */
    int threads;
    const stop_token *stop;
    /* Where this has data, the interior-point method tries to fill in the reduced costs of the
     * pattern's blocks and of the `candidates`. */
    matrix reduced_costs;
    slq_pattern candidates;
    bool matrix_free_only; /* a warm-started solver may not fall back on interior point */
    double rough_above;    /* above this, end with an estimate once reduced costs are known */
} sdp_settings;

sdp_point sdp_point_new(memory_pool *pool, const lq_plant *plant);
void sdp_point_copy(sdp_point target, sdp_point source);
/* target += factor * source */
void sdp_point_add(sdp_point target, double factor, sdp_point source);
void sdp_point_scale(sdp_point target, double factor);
void sdp_point_clear(sdp_point target);

sdp_solution sdp_solution_new(memory_pool *pool, const lq_plant *plant);
void sdp_solution_copy(sdp_solution *target, const sdp_solution *source, int vertices);

/* L_v + V + margin I. This, the scratch and the row scales below have the order of L_v. */
void sdp_inequality(const lq_sdp *sdp, int vertex, sdp_point at, matrix inequality);
/* Whether inequality < slack * diag(row_scales) at every vertex. No slack needs no scales. */
bool sdp_is_feasible(const lq_sdp *sdp, sdp_point at, double slack, const double *row_scales,
                     matrix scratch);
/* The size of each row of the inequality at X = I: its natural unit. */
void sdp_row_scales(const lq_sdp *sdp, double *scales);

/* The gradient of all terms but tr(R P X^-1 P'); returns their value. */
double sdp_smooth_part(const lq_sdp *sdp, sdp_point at, sdp_point gradient);
bool sdp_has_proximal_term(const lq_sdp *sdp);
/* product += the Hessian of the proximal terms, applied to the direction */
void sdp_add_proximal_curvature(const lq_sdp *sdp, sdp_point direction, sdp_point product);

/* K = P X^-1, with X's Cholesky factors left in the blocks of `factors`. False unless X > 0. */
bool sdp_point_gain(const lq_plant *plant, sdp_point at, matrix factors, matrix K);
/* tr(Q X) - 2 tr(N P) + tr(R K P'). The scratch is shaped like K. */
double sdp_point_cost(const lq_plant *plant, sdp_point at, matrix K, matrix scratch);

#endif
