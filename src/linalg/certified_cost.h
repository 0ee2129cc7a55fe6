/* The cost of a feedback loop, with more care than a search can afford: stability is proved with
 * an allowance for round-off, and the Gramian is refined until the cost can be trusted.
 *
 *     F = A - B K,   M = Q - N K - K'N' + K'R K,   F L + L F' + V = 0,   cost = tr(M L).
 *
 * In discrete time the equation is F L F' - L + V = 0. */
#ifndef SLQ_CERTIFIED_COST_H
#define SLQ_CERTIFIED_COST_H

#include "linalg/stein.h"

/* Views of matrices in well-scaled units. K without data is the open loop. */
typedef struct {
    matrix A, B, K, V, Q, N, R;
} feedback_loop;

/* F = A - B K */
void feedback_dynamics(const feedback_loop *loop, matrix F);
/* M = Q - N K - K'N' + K'R K. The scratch is shaped like K. */
void feedback_weight(const feedback_loop *loop, matrix M, matrix scratch);

typedef struct {
    /* Of the last loop, balanced as inv(D) F D with D = diag(scale), by powers of two. */
    double *scale;
    matrix F;
    schur_form form;
    bool discrete;
    stein_solver stein; /* in discrete time only */
    /* Where its cost was finite: inv(D) L inv(D), and the error that rounding the weights to double
     * precision may put into that cost. A smaller cost is returned as zero. */
    matrix gramian;
    double round_off;
    /* Workspace. */
    feedback_loop loop;
    matrix magnitudes, residual, source, wide, tall;
    long double *extended_L, *extended_KL; /* not balanced */
    long double *extended_F, *extended_FL; /* likewise, in discrete time only */
} cost_certifier;

/* For n states and m inputs. Check the pool before use. */
cost_certifier cost_certifier_new(memory_pool *pool, int n, int m);
/* The same for loops with this step, which is 0 in continuous time. */
cost_certifier cost_certifier_for_step(memory_pool *pool, int n, int m, double step);
/* Whether the loop is proved stable. It does not read V or the weights. */
bool certified_stable(cost_certifier *certifier, const feedback_loop *loop);
/* The squared H2 norm; infinite unless stability is proved. */
double certified_cost(cost_certifier *certifier, const feedback_loop *loop);
/* The Lyapunov equation of the last loop, balanced, which must have been stable. X holds the source
 * on entry. The first function works in Schur coordinates. */
void certifier_solve_triangular(const cost_certifier *certifier, orientation as, matrix X);
void certifier_solve(const cost_certifier *certifier, orientation as, matrix X);

#endif
