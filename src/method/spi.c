/* Park, Rossi, Wen, Wu and Zhao, "Structured policy iteration for linear quadratic regulator"
 * (2020). The policy is evaluated by two Lyapunov equations, and improved by a proximal gradient
 * step, which is shortened until the loop is stable and the cost below its quadratic bound. A given
 * eta is where each line search begins. */
#include <math.h>
#include <stdlib.h>

#include "method/group_lasso.h"

static const struct {
    int iterations;
    double tolerance;
    double backtrack;
    int most_backtracks;   /* down to a step of round-off */
    double round_off;      /* relative, of a cost and of a gain */
    double least_gradient; /* the residual's unit, as a share of sqrt(curvature * cost) */
} constants = {2000, 1e-4, 0.5, 60, 1e-13, 1e-4};

typedef struct {
    group_lasso lasso;
    matrix step, gradient_change;
    double eta, least_gradient;
} spi_state;

static void spi_destroy(void *state)
{
    group_lasso_close(&((spi_state *)state)->lasso);
    free(state);
}

static void *spi_create(run_context *context)
{
    spi_state *spi = calloc(1, sizeof *spi);
    if (!spi)
        return NULL;
    group_lasso *lasso = &spi->lasso;
    const bool opened = group_lasso_open(lasso, context, constants.iterations, constants.tolerance);
    spi->step = plant_gain_new(&lasso->pool, &context->problem->balanced);
    spi->gradient_change = plant_gain_new(&lasso->pool, &context->problem->balanced);
    if (!opened || lasso->pool.failed) {
        spi_destroy(spi);
        return NULL;
    }
    spi->eta = 1.0 / lasso->curvature;
    return spi;
}

/* Leaves the new policy in K and its gradient in gradient_change, or else the old policy. */
static outcome improve_policy(spi_state *spi)
{
    group_lasso *lasso = &spi->lasso;
    const double cost = lasso->phi1->value;
    matrix_copy(lasso->previous, lasso->K);
    outcome ending = OUTCOME_RUNNING;
    for (int k = 0; k < constants.most_backtracks && !is_interruption(ending); k++) {
        matrix_combine(lasso->K, 1.0, lasso->previous, -spi->eta, lasso->gradient);
        soft_threshold_blocks(lasso, lasso->K, spi->eta);
        matrix_combine(spi->step, 1.0, lasso->K, -1.0, lasso->previous);
        const double bound = cost + matrix_dot(lasso->gradient, spi->step) +
                             matrix_dot(spi->step, spi->step) / (2.0 * spi->eta);
        ending = group_lasso_evaluate(lasso, spi->gradient_change);
        if (ending == OUTCOME_SOLVED && lasso->phi1->value <= bound + constants.round_off * cost)
            return OUTCOME_RUNNING;
        spi->eta *= constants.backtrack;
    }
    matrix_copy(lasso->K, lasso->previous);
    return is_interruption(ending) ? ending : OUTCOME_STALLED;
}

static outcome iterate(spi_state *spi)
{
    group_lasso *lasso = &spi->lasso;
    if (!isnan(lasso->context->options->eta))
        spi->eta = lasso->context->options->eta;
    const outcome ending = improve_policy(spi);
    if (ending != OUTCOME_RUNNING)
        return ending;
    matrix_add(spi->gradient_change, -1.0, lasso->gradient);
    matrix_add(lasso->gradient, 1.0, spi->gradient_change);
    const double curvature = matrix_dot(spi->step, spi->gradient_change);
    const double length = matrix_norm(spi->step);

    /* gradient_change - step / eta is a subgradient of the whole objective at the new policy. */
    matrix_add(spi->gradient_change, -1.0 / spi->eta, spi->step);
    const double unit = fmax(matrix_norm(lasso->gradient), spi->least_gradient);
    const double residual = unit > 0.0 ? matrix_norm(spi->gradient_change) / unit : 0.0;
    group_lasso_observe(lasso, residual, spi->eta);
    if (length <= constants.round_off * matrix_norm(lasso->K) && length > 0.0)
        return OUTCOME_STALLED;
    if (residual <= lasso->tolerance)
        return OUTCOME_SOLVED;
    /* An automatic eta follows the curvature along the last step, as Barzilai and Borwein's. */
    spi->eta = curvature > 0.0 ? length * length / curvature : spi->eta / constants.backtrack;
    return OUTCOME_RUNNING;
}

static outcome spi_step(void *state)
{
    spi_state *spi = state;
    group_lasso *lasso = &spi->lasso;
    outcome ending = OUTCOME_RUNNING;
    if (lasso->iteration == 0) {
        ending = group_lasso_start(lasso);
        spi->least_gradient =
            constants.least_gradient * sqrt(lasso->curvature * lasso->phi1->value);
    }
    return group_lasso_conclude(lasso, ending == OUTCOME_RUNNING ? iterate(spi) : ending);
}

const method_kind spi_method = {SLQ_STAGE_SPI, spi_create, spi_step, spi_destroy};
