/* A Newton step by preconditioned conjugate gradients, cut off at a trust radius as by Steihaug,
 * and then shortened until the cost falls. */
#include <math.h>

#include "search/h2/tuner.h"

enum { MOST_PRODUCTS = 150, MOST_BACKTRACKS = 25 };
/* A Hessian product beside an evaluation, which needs a Schur form. */
static const double product_effort = 0.12;
/* The share of the residual's square that the conjugate gradients leave. */
static const double forcing = 2e-3;
static const double sufficient_decrease = 1e-4, backtrack = 0.35;
/* Near the edge of stability a Newton step sees only a quarter of what can be gained. */
static const double optimism = 5.0;

typedef struct {
    double decrease; /* by the quadratic model */
    double length;   /* in the metric */
    bool cut_short;
} newton_plan;

static void multiply(tuner *descent)
{
    closed_loop_hessian_product(&descent->h2, descent->search, descent->product);
    for (int j = 0; j < descent->product.cols && descent->sprung; j++)
        for (int i = 0; i < descent->product.rows; i++)
            AT(descent->product, i, j) += AT(descent->stiffness, i, j) * AT(descent->search, i, j);
    plant_mask(descent->plant, descent->pattern, descent->product);
    descent->effort += product_effort;
}

/* Puts the preconditioned residual into `product`, and returns the residual's squared size. */
static double precondition(const tuner *descent)
{
    matrix_copy(descent->product, descent->residual);
    metric_solve(&descent->scale, descent->product);
    return matrix_dot(descent->product, descent->residual);
}

static newton_plan plan_step(tuner *descent, double negligible)
{
    matrix_fill(descent->step, 0.0);
    matrix_combine(descent->residual, 0.0, descent->step, -1.0, descent->at.gradient);
    plant_mask(descent->plant, descent->pattern, descent->residual);
    double size = precondition(descent);
    const double enough = fmax(forcing * size, 1e-3 * negligible);
    matrix_copy(descent->search, descent->product);
    /* The metric's products of the step and the search direction follow by recurrence. */
    double step_step = 0.0, step_search = 0.0, search_search = size;
    newton_plan plan = {.decrease = size > enough ? 0.0 : 0.5 * size};
    for (int k = 0; k < MOST_PRODUCTS && size > enough && !plan.cut_short; k++) {
        if (stop_requested(descent->stop))
            break;
        multiply(descent);
        const double curvature = matrix_dot(descent->search, descent->product);
        const double room = fmax(0.0, descent->radius * descent->radius - step_step);
        const double to_edge =
            (sqrt(step_search * step_search + search_search * room) - step_search) / search_search;
        plan.cut_short = !(curvature * to_edge > size);
        const double length = plan.cut_short ? to_edge : size / curvature;
        matrix_add(descent->step, length, descent->search);
        matrix_add(descent->residual, -length, descent->product);
        plan.decrease += length * (size - 0.5 * length * curvature);
        step_step += length * (2.0 * step_search + length * search_search);

        const double next_size = precondition(descent), turn = next_size / size;
        matrix_combine(descent->search, turn, descent->search, 1.0, descent->product);
        step_search = turn * (step_search + length * search_search);
        search_search = next_size + turn * turn * search_search;
        size = next_size;
    }
    plan.length = sqrt(step_step);
    return plan;
}

outcome newton_step(tuner *descent, const tuning *until)
{
    const double value = descent->at.value, negligible = until->tolerance * value;
    const double cutoff = until->cutoff + (value - descent->at.cost);
    if (value == 0.0)
        return OUTCOME_SOLVED;
    const newton_plan plan = plan_step(descent, negligible);
    descent->promise = plan.decrease;
    if (!(plan.decrease > negligible))
        return plan.cut_short || isnan(plan.decrease) ? OUTCOME_STALLED : OUTCOME_SOLVED;
    if (!plan.cut_short && value - optimism * plan.decrease > cutoff)
        return OUTCOME_CUT_OFF;
    const double slope = matrix_dot(descent->at.gradient, descent->step);
    double length = 1.0;
    for (int k = 0; k < MOST_BACKTRACKS && length * plan.decrease > negligible; k++) {
        if (stop_requested(descent->stop))
            break;
        if (k > 1 && value - 2.0 * optimism * length * plan.decrease > cutoff)
            return OUTCOME_CUT_OFF;
        if (tuner_try(descent, length) < value + sufficient_decrease * length * slope) {
            tuner_accept(descent);
            if (k > 0 || plan.cut_short)
                descent->radius = (k > 0 ? 1.0 : 2.5) * length * plan.length;
            return OUTCOME_RUNNING;
        }
        length *= backtrack;
    }
    /* A promise this small is lost in the round-off of the cost itself. */
    return plan.decrease <= 1e-8 * value ? OUTCOME_SOLVED : OUTCOME_STALLED;
}
