/* A model made ready for the solvers: reordered, balanced, and with its LQR solution. */
#ifndef SLQ_PROBLEM_H
#define SLQ_PROBLEM_H

#include "base/stop_token.h"
#include "problem/plant.h"

typedef struct {
    /* The model's own units, reordered: state k is the model's state_order[k]. */
    lq_plant natural;
    const int *state_order, *input_order;
    /* The same plant in units that do not depend on the model's: natural x_k = state_scale[k] *
     * balanced x_k, and so for u. R has a unit diagonal, and each state is about as large as LQR
     * leaves it. Costs and time are unchanged. Stages pass gains in these units. */
    lq_plant balanced;
    const double *state_scale, *input_scale;
    /* Balanced, at the vertex with the largest LQR cost: the gain, the Riccati solution, and the
     * closed loop's controllability Gramian. */
    matrix lqr_gain, lqr_value, lqr_gramian;
    double lqr_cost;
    double typical_cost;    /* LQR's, or where that is nothing, that of its terms which cancel */
    double negligible_cost; /* differences below this are round-off, even where LQR costs nothing */
    double open_loop_cost;  /* infinite where that is unstable */
    double stability_margin; /* how far left a search keeps the poles, so that they verify */
    /* The links: what multiplies gamma, and the blocks that must and that may be used. */
    matrix price;
    slq_pattern pinned, allowed;
    slq_requirements require; /* with a limit on the RMS of each balanced input, or of none */
    memory_pool pool;
} lq_problem;

/* SLQ_ERROR_NO_RESULT, with the diagnosis's first fault, where the plant is not solvable. The
 * diagnosis's warnings are added to `notes`. */
slq_code problem_create(const slq_model *model, const stop_token *stop, lq_problem **created,
                        slq_notes **notes, slq_error *error);
void problem_destroy(lq_problem *problem);

double problem_link_cost(const lq_problem *problem, slq_pattern pattern);
/* A link is off the diagonal where the partition is square. Pinned ones never fail. */
bool problem_link_can_fail(const lq_problem *problem, int block);
/* Whether LQR's gain is a design: one plant, with every block allowed and nothing required. */
bool problem_allows_lqr(const lq_problem *problem);
/* In place. */
void problem_gain_to_natural(const lq_problem *problem, matrix K);
void problem_gain_to_balanced(const lq_problem *problem, matrix K);
/* From balanced units to the model's order and units; X is a covariance of the state. */
void problem_gain_to_model(const lq_problem *problem, matrix balanced_K, matrix K);
void problem_gain_from_model(const lq_problem *problem, matrix K, matrix balanced_K);
void problem_covariance_to_model(const lq_problem *problem, matrix balanced_X, matrix X);

#endif
