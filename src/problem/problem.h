/* A model made ready for the solvers: reordered, balanced, and with its LQR solution. */
#ifndef SLQ_PROBLEM_H
#define SLQ_PROBLEM_H

#include "base/stop_token.h"
#include "problem/plant.h"

typedef struct {
    /* The model's own units, before any transform, and reordered: state k is the model's
     * state_order[k]. */
    lq_plant natural;
    /* These cover the transformed plant. The states that it adds count on from the model's, as in a
     * design's guarantee_X; so do the inputs and measurements of controller states. A delayed
     * measurement has the index of the measurement itself. */
    const int *state_order, *input_order, *measurement_order;
    /* The transformed plant, in units that do not depend on the model's: natural x_k =
     * state_scale[k] * balanced x_k, and so for u and y. The model's R has a unit diagonal, and
     * each state and measurement is about as large as LQR leaves it. Costs and time are unchanged.
     * Stages pass gains in these units. */
    lq_plant balanced;
    const double *state_scale, *input_scale, *measurement_scale;
    /* Balanced, at the vertex with the largest LQR cost: the gain, the Riccati solution, and the
     * closed loop's controllability Gramian. The last two are of the model's states only. Unless
     * plant_reads_state, the gain is only the nearest to LQR's, and need not stabilise. */
    matrix lqr_gain, lqr_value, lqr_gramian;
    matrix model_lqr_gain; /* LQR's own, in the model's order and units */
    matrix observer_gain;  /* a reduced LQG controller, balanced; or absent */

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
/* From balanced units to the model's order and units. K is inputs by measurements, and leaves out
 * any controller states. X is a covariance of the state. */
void problem_gain_to_model(const lq_problem *problem, matrix balanced_K, matrix K);
void problem_covariance_to_model(const lq_problem *problem, matrix balanced_X, matrix X);

/* Sets K, and Ac, Bc and Cc where there are controller states. They live in the pool. */
void problem_controller_to_model(const lq_problem *problem, matrix balanced_K, memory_pool *pool,
                                 slq_design_data *design);
void problem_controller_from_model(const lq_problem *problem, const slq_design_data *design,
                                   matrix balanced_K);

/* NULL where the paper's relaxation applies. Otherwise what rules it out, as in "output feedback".
 */
const char *relaxation_obstacle(const slq_model_data *model);

#endif
