/* The two requirements that are H2 costs themselves: the variance of an input, which is the cost of
 * a plant that weighs nothing else, and the cost of the loop with one link lost. */
#include <math.h>

#include "base/pattern.h"
#include "base/work.h"
#include "cost/h2/constraints.h"

static const struct {
    double unstable_value; /* ln(cost / limit) is cut off here, and an unstable loop lies above */
    /* A link is plainly weak if its forecast loss is below this share of the cost, and this many
     * times that loss is still allowed. */
    double weak_share, screening;
} constants = {12.0, 1e-3, 30.0};

void input_constraints(constraint_evaluator *evaluator)
{
    closed_loop *loop = &evaluator->loop;
    const lq_plant *plant = loop->plant;
    const matrix R = evaluator->input_plant.R;
    for (int i = 0; i < plant->m && evaluator->require.max_input_rms.data; i++) {
        if (!plant_is_actuator(plant, i))
            continue;
        const double limit = AT(evaluator->require.max_input_rms, i, 0);
        AT(R, i, i) = 1.0;
        const double variance = closed_loop_reweigh(loop, &evaluator->input_plant);
        constraint *slot = constraint_offer(evaluator, i, 0.0, log(sqrt(variance) / limit), 0.0);
        if (slot) {
            closed_loop_gradient(loop, slot->gradient);
            matrix_scale(slot->gradient, 0.5 / variance);
            evaluator->work += 0.15 * schur_work(plant->n);
        }
        AT(R, i, i) = 0.0;
    }
    if (loop->weights)
        closed_loop_reweigh(loop, NULL);
}

/* The Gauss-Newton forecast of dropping the block with nothing retuned: tr(D'R D L), D = K_b C. */
static double forecast_loss(const constraint_evaluator *evaluator, int block)
{
    const closed_loop *loop = &evaluator->other_loop;
    const lq_plant *plant = loop->plant;
    const matrix D = loop->wide[0], DL = loop->wide[1], RD = loop->wide[2];
    matrix_fill(evaluator->gain, 0.0);
    matrix_copy(plant_block_at(plant, evaluator->gain, block),
                plant_block_at(plant, evaluator->K, block));
    plant_state_gain(plant, evaluator->gain, D);
    matrix_multiply(DL, 1.0, D, PLAIN, evaluator->loop.L, PLAIN, 0.0);
    matrix_multiply(RD, 1.0, plant->R, PLAIN, D, PLAIN, 0.0);
    /* R does not weigh what a link brings to a controller's states, so no such link is plainly
     * weak. */
    return plant->order > 0 ? (double)INFINITY : matrix_dot(RD, DL);
}

static void offer_outage(constraint_evaluator *evaluator, int block, double limit)
{
    closed_loop *loop = &evaluator->other_loop;
    matrix_copy(evaluator->gain, evaluator->K);
    matrix_fill(plant_block_at(loop->plant, evaluator->gain, block), 0.0);
    evaluator->work += schur_work(loop->plant->n);
    const double cost = closed_loop_cost(loop, evaluator->gain);
    matrix gradient = {0};
    if (isfinite(cost)) {
        const double value = fmin(log(cost / limit), constants.unstable_value);
        const constraint *slot = constraint_offer(evaluator, block, 0.0, value, 0.0);
        gradient = slot ? slot->gradient : gradient;
        if (slot) {
            closed_loop_gradient(loop, gradient);
            matrix_scale(gradient, 1.0 / cost);
        }
    } else {
        slowest_pole_constraint(evaluator, loop, block, constants.unstable_value, &gradient);
    }
    if (gradient.data)
        matrix_fill(plant_block_at(loop->plant, gradient, block), 0.0);
}

void outage_constraints(constraint_evaluator *evaluator)
{
    const lq_problem *problem = evaluator->problem;
    const double limit = problem->lqr_cost * (1.0 + evaluator->require.max_outage_loss / 100.0) +
                         problem->negligible_cost;
    if (isnan(limit))
        return;
    const double weak_loss = fmin(constants.weak_share * evaluator->cost,
                                  (limit - evaluator->cost) / constants.screening);
    for (int block = 0; block < pattern_size(evaluator->pattern); block++) {
        if (!evaluator->pattern.on[block] || !problem_link_can_fail(problem, block) ||
            stop_requested(evaluator->stop))
            continue;
        if (!evaluator->screens_outages || forecast_loss(evaluator, block) > weak_loss)
            offer_outage(evaluator, block, limit);
    }
}
