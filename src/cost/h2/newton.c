/* A Newton step by preconditioned conjugate gradients, cut off at a trust radius as by Steihaug,
 * and then shortened until the cost falls. */
#include <math.h>

#include "base/work.h"
#include "cost/h2/h2_steps.h"

static const struct {
    int most_products;
    double product_work;        /* as a share of a Schur form's */
    double forcing;             /* the share of the residual's square that the gradients leave */
    double sufficient_decrease; /* Armijo's share of the slope */
    double backtrack;           /* the factor on a step that fails */
    int most_backtracks;        /* down to a step of round-off */
    double radius_growth;       /* after a full step to the radius */
    double optimism;  /* near the edge of stability, a step predicts a quarter of what is left */
    double round_off; /* a relative decrease that a cost cannot show */
} constants = {150, 0.12, 2e-3, 1e-4, 0.35, 25, 2.5, 5.0, 1e-8};

typedef struct {
    double decrease; /* by the quadratic model */
    double length;   /* in the preconditioner's norm */
    bool at_radius;
} newton_plan;

static void multiply(h2_solver *solver)
{
    closed_loop_hessian_product(&solver->loop, solver->direction, solver->product);
    for (int j = 0; j < solver->product.cols; j++)
        for (int i = 0; i < solver->product.rows; i++)
            AT(solver->product, i, j) +=
                h2_penalty_weight(solver, i, j) * AT(solver->direction, i, j);
    plant_mask(solver->plant, solver->pattern, solver->product);
    solver->work += constants.product_work * schur_work(solver->plant->n);
}

/* Puts the preconditioned residual into `product`, and returns the residual's squared norm. */
static double precondition(const h2_solver *solver)
{
    matrix_copy(solver->product, solver->residual);
    preconditioner_solve(&solver->preconditioner, solver->product);
    return matrix_dot(solver->product, solver->residual);
}

static newton_plan plan_step(h2_solver *solver, double negligible)
{
    matrix_fill(solver->step, 0.0);
    matrix_combine(solver->residual, 0.0, solver->step, -1.0, solver->at.gradient);
    plant_mask(solver->plant, solver->pattern, solver->residual);
    double square = precondition(solver);
    const double enough = fmax(constants.forcing * square, 1e-3 * negligible);
    matrix_copy(solver->direction, solver->product);
    /* The inner products of the step s and the direction d follow by recurrence. */
    double ss = 0.0, sd = 0.0, dd = square;
    newton_plan plan = {.decrease = square > enough ? 0.0 : 0.5 * square};
    for (int k = 0; k < constants.most_products && square > enough && !plan.at_radius; k++) {
        if (stop_requested(solver->stop))
            break;
        multiply(solver);
        const double curvature = matrix_dot(solver->direction, solver->product);
        const double slack = fmax(0.0, solver->radius * solver->radius - ss);
        const double to_radius = (sqrt(sd * sd + dd * slack) - sd) / dd;
        plan.at_radius = !(curvature * to_radius > square);
        const double length = plan.at_radius ? to_radius : square / curvature;
        matrix_add(solver->step, length, solver->direction);
        matrix_add(solver->residual, -length, solver->product);
        plan.decrease += length * (square - 0.5 * length * curvature);
        ss += length * (2.0 * sd + length * dd);

        const double next_square = precondition(solver), beta = next_square / square;
        matrix_combine(solver->direction, beta, solver->direction, 1.0, solver->product);
        sd = beta * (sd + length * dd);
        dd = next_square + beta * beta * dd;
        square = next_square;
    }
    plan.length = sqrt(ss);
    return plan;
}

outcome newton_step(h2_solver *solver, double negligible, double cutoff)
{
    const double value = solver->at.value;
    if (value <= negligible)
        return OUTCOME_SOLVED;
    const newton_plan plan = plan_step(solver, negligible);
    solver->predicted_decrease = plan.decrease;
    if (!(plan.decrease > negligible))
        return plan.at_radius || isnan(plan.decrease) ? OUTCOME_STALLED : OUTCOME_SOLVED;
    if (!plan.at_radius && value - constants.optimism * plan.decrease > cutoff)
        return OUTCOME_CUT_OFF;
    const double slope = matrix_dot(solver->at.gradient, solver->step);
    double length = 1.0;
    for (int k = 0; k < constants.most_backtracks && length * plan.decrease > negligible; k++) {
        if (stop_requested(solver->stop))
            break;
        if (k > 1 && value - 2.0 * constants.optimism * length * plan.decrease > cutoff)
            return OUTCOME_CUT_OFF;
        if (h2_solver_try(solver, length) <
            value + constants.sufficient_decrease * length * slope) {
            h2_solver_accept(solver);
            if (k > 0 || plan.at_radius)
                solver->radius = (k > 0 ? 1.0 : constants.radius_growth) * length * plan.length;
            return OUTCOME_RUNNING;
        }
        length *= constants.backtrack;
    }
    return plan.decrease <= constants.round_off * value ? OUTCOME_SOLVED : OUTCOME_STALLED;
}
