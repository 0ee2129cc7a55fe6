/* A model made ready for the solvers: reordered, balanced, and with its LQR solution. */
#ifndef SLQ_PROBLEM_H
#define SLQ_PROBLEM_H

#include "analysis/plant.h"
#include "base/watch.h"

typedef struct {
    /* The model's own units, reordered: state k is the model's state_order[k]. */
    plant natural;
    const int *state_order, *input_order;
    /* The same plant in units that do not depend on the model's: natural x_k = state_scale[k] *
     * balanced x_k, and so for u. R has a unit diagonal, and each state is about as large as LQR
     * leaves it. Costs and time are unchanged. Stages pass gains in these units. */
    plant balanced;
    const double *state_scale, *input_scale;
    /* Balanced, at the vertex with the largest LQR cost: the gain, the Riccati solution, and the
     * closed loop's controllability Gramian. */
    matrix lqr_gain, lqr_value, lqr_gramian;
    double lqr_cost;
    double open_loop_cost;   /* infinite where that is unstable */
    double stability_margin; /* how far left a search keeps the poles, so that they verify */
    /* The links: what multiplies gamma, and the blocks that must and that may be used. */
    matrix price;
    slq_pattern pinned, allowed;
    pool memory;
} problem;

/* SLQ_ERROR_NO_RESULT, with the diagnosis's first fault, where the plant is not solvable. The
 * diagnosis's warnings are added to `notes`. */
slq_code problem_create(const slq_model *model, const watch *limit, problem **created,
                        slq_notes **notes, slq_error *error);
void problem_destroy(problem *task);

double problem_link_cost(const problem *task, slq_pattern pattern);
/* In place. */
void problem_gain_to_natural(const problem *task, matrix K);
void problem_gain_to_balanced(const problem *task, matrix K);
/* From balanced units to the model's order and units; X is a covariance of the state. */
void problem_gain_to_model(const problem *task, matrix balanced_K, matrix K);
void problem_covariance_to_model(const problem *task, matrix balanced_X, matrix X);

#endif
