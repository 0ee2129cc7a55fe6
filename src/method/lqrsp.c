/* Lin, Fardad and Jovanovic, "Design of optimal sparse feedback gains via the alternating direction
 * method of multipliers" (2013), with the group-l1 penalty g. With eta = 1 / rho,
 *
 *     F = argmin J(F) + |F - G + U|^2 / (2 eta),   G = prox of eta g at F + U,   U += F - G.
 *
 * F always stabilises; G is the sparse one, and the result. */
#include <math.h>
#include <stdlib.h>

#include "method/convergence_monitor.h"
#include "method/group_lasso.h"

static const struct {
    int iterations;
    double tolerance;
    double accuracy_share; /* of the tolerance, for the prox of J */
    int steering_interval; /* iterations between changes of an automatic eta */
    double imbalance;      /* of the two residuals, at which it changes */
    int stall_window;      /* iterations without progress, after which it falls for good */
    double least_size;     /* of the measures' units, as a share of the first gain's */
} constants = {1000, 1e-4, 1e-3, 5, 5.0, 30, 1e-3};

typedef struct {
    group_lasso lasso; /* its K is G */
    convergence_monitor monitor;
    matrix F, U;
    double eta, largest_eta, first_size;
} lqrsp_state;

static void lqrsp_destroy(void *state)
{
    group_lasso_close(&((lqrsp_state *)state)->lasso);
    free(state);
}

static void *lqrsp_create(run_context *context)
{
    lqrsp_state *admm = calloc(1, sizeof *admm);
    if (!admm)
        return NULL;
    group_lasso *lasso = &admm->lasso;
    const bool opened = group_lasso_open(lasso, context, constants.iterations, constants.tolerance);
    admm->F = plant_gain_new(&lasso->pool, &context->problem->balanced);
    admm->U = plant_gain_new(&lasso->pool, &context->problem->balanced);
    if (!opened || lasso->pool.failed) {
        lqrsp_destroy(admm);
        return NULL;
    }
    admm->monitor = monitor_begin(NULL, lasso->tolerance, lasso->most_iterations);
    admm->eta = isnan(context->options->eta) ? 1.0 / lasso->curvature : context->options->eta;
    admm->largest_eta = INFINITY;
    return admm;
}

static void change_eta(lqrsp_state *admm, double factor)
{
    admm->eta *= factor;
    matrix_scale(admm->U, factor);
}

/* An automatic eta keeps the two residuals of like size. J is not convex, so a large eta can
 * oscillate; eta then falls for good. */
static void steer(lqrsp_state *admm, double primal, double dual)
{
    const bool due = admm->lasso.iteration % constants.steering_interval == 0;
    if (admm->monitor.since_progress >= constants.stall_window && primal > admm->lasso.tolerance &&
        constants.imbalance * primal > dual) {
        change_eta(admm, 0.5);
        admm->largest_eta = admm->eta;
        monitor_restart(&admm->monitor);
    } else if (due && primal > constants.imbalance * dual) {
        change_eta(admm, 0.5);
    } else if (due && dual > constants.imbalance * primal && 2.0 * admm->eta <= admm->largest_eta) {
        change_eta(admm, 2.0);
    }
}

static double ratio(double part, double whole)
{
    return part > 0.0 ? part / whole : 0.0;
}

static outcome iterate(lqrsp_state *admm)
{
    group_lasso *lasso = &admm->lasso;
    const matrix G = lasso->K;
    matrix_combine(lasso->previous, 1.0, G, -1.0, admm->U);
    const outcome proximal =
        lasso->phi1->operations->prox(lasso->phi1, lasso->previous, admm->eta,
                                      constants.accuracy_share * lasso->tolerance, admm->F);
    if (proximal != OUTCOME_SOLVED)
        return is_interruption(proximal) ? proximal : OUTCOME_DIVERGED;
    matrix_copy(lasso->previous, G);
    matrix_add(admm->U, 1.0, admm->F);
    matrix_copy(G, admm->U);
    soft_threshold_blocks(lasso, G, admm->eta);
    matrix_add(admm->U, -1.0, G);

    /* Where the result is zero, or gamma is, the first sizes keep the measures relative. */
    const double least = constants.least_size * admm->first_size;
    const double U_size = fmax(matrix_norm(admm->U), least * admm->eta * lasso->curvature);
    const double primal = ratio(matrix_distance(admm->F, G), fmax(matrix_norm(admm->F), least));
    const double dual = ratio(matrix_distance(G, lasso->previous), U_size);
    group_lasso_observe(lasso, fmax(primal, dual), admm->eta);
    const outcome ending = monitor_update(&admm->monitor, fmax(primal, dual));
    if (ending == OUTCOME_RUNNING && isnan(lasso->context->options->eta))
        steer(admm, primal, dual);
    return ending;
}

static outcome lqrsp_step(void *state)
{
    lqrsp_state *admm = state;
    group_lasso *lasso = &admm->lasso;
    outcome ending = OUTCOME_RUNNING;
    if (lasso->iteration == 0) {
        ending = group_lasso_start(lasso);
        admm->first_size = fmax(matrix_norm(lasso->phi1->lqr_point), matrix_norm(lasso->K));
    }
    return group_lasso_conclude(lasso, ending == OUTCOME_RUNNING ? iterate(admm) : ending);
}

const method_kind lqrsp_method = {SLQ_STAGE_LQRSP, lqrsp_create, lqrsp_step, lqrsp_destroy};
