/* The paper's penalty problem (26): f(W) + g(P) + H(W, P), where H = rho |r(W, P)|^2 / 2 and r
 * holds the off-diagonal blocks of W1, and W2' - P. By proximal alternating linearised steps,
 *
 *     P  = prox_{g / mu}(P - grad_P H / mu)
 *     z  = prox_{f / beta}(W + u / beta)
 *     W -= (grad_W H + u + beta (W - z)) / tau
 *     u += sigma beta (W - z).
 *
 * Here rho = 1 / eta and sigma = xi; mu, beta and tau are multiples of rho, and y = eta u is kept.
 * No multiplier drives r to zero: it ends at about eta times a gradient. So unless eta is given,
 * it is halved whenever the iteration has settled, until r is small, and the steps have inertia. */
#include <math.h>
#include <stdlib.h>

#include "method/convergence_monitor.h"
#include "method/phi2.h"
#include "method/w_prox.h"

static const struct {
    int iterations;
    double tolerance, given_eta_tolerance; /* relative to a typical subgradient */
    double mu, beta, tau;    /* over rho, which is the Lipschitz constant of both gradients of H */
    double settled_residual; /* relative: below it, eta is halved */
    int stall_window;        /* and so it is after this many iterations without progress */
    double small_violation;  /* relative: below it, eta is halved no more */
    double most_inertia;     /* below 1, so that the velocity decays */
} constants = {2000, 1e-2, 1e-3, 1.01, 2.0, 3.0, 0.03, 30, 0.02, 0.99};

typedef struct {
    w_prox prox;
    convergence_monitor monitor;
    sdp_point W, y, r, change, velocity;
    int inertial_steps; /* iterations since the velocity was last dropped */
    matrix P;
    bool automatic;
    double eta, sigma;
} palm_state;

static void palm_destroy(void *state)
{
    palm_state *palm = state;
    w_prox_close(&palm->prox);
    free(palm);
}

static void *palm_create(run_context *context)
{
    palm_state *palm = calloc(1, sizeof *palm);
    if (!palm)
        return NULL;
    const slq_options *options = context->options;
    const lq_plant *plant = &context->problem->balanced;
    palm->automatic = isnan(options->eta);
    const bool opened = w_prox_open(&palm->prox, context, W_PROX_ALL, !palm->automatic);
    memory_pool *pool = &palm->prox.pool;
    sdp_point *const points[] = {&palm->W, &palm->y, &palm->r, &palm->change, &palm->velocity};
    for (size_t k = 0; k < sizeof points / sizeof points[0]; k++)
        *points[k] = sdp_point_new(pool, plant);
    palm->P = matrix_new(pool, plant->m, plant->n);
    if (!opened || pool->failed) {
        palm_destroy(palm);
        return NULL;
    }
    palm->eta = palm->automatic ? w_prox_first_eta(&palm->prox) : options->eta;
    palm->sigma = isnan(options->xi) ? 1.0 : options->xi;
    palm->monitor = monitor_begin(
        options, palm->automatic ? constants.tolerance : constants.given_eta_tolerance,
        constants.iterations);
    w_prox_first_point(&palm->prox, palm->W);
    matrix_copy(palm->P, palm->W.P);
    return palm;
}

/* Leaves the change of W in palm->change, and W - z in palm->r. */
static outcome alternate(palm_state *palm)
{
    w_prox *prox = &palm->prox;
    matrix_combine(palm->P, 1.0 - 1.0 / constants.mu, palm->P, 1.0 / constants.mu, palm->W.P);
    hard_threshold_blocks(&prox->objective, prox->metric.P, palm->eta / constants.mu, palm->P,
                          prox->context->proposed);

    sdp_point_copy(palm->change, palm->W);
    sdp_point_add(palm->change, 1.0 / constants.beta, palm->y);
    const outcome ending =
        w_prox_solve(prox, palm->change, palm->eta / constants.beta, palm->monitor.residual);
    if (ending != OUTCOME_SOLVED)
        return monitor_after_failure(&palm->monitor, ending);
    const sdp_point z = prox->last.at;

    w_prox_violation(prox, palm->W, palm->P, palm->change);
    sdp_point_add(palm->change, 1.0, palm->y);
    sdp_point_add(palm->change, constants.beta, palm->W);
    sdp_point_add(palm->change, -constants.beta, z);
    sdp_point_add(palm->W, -1.0 / constants.tau, palm->change);

    sdp_point_copy(palm->r, palm->W);
    sdp_point_add(palm->r, -1.0, z);
    sdp_point_add(palm->y, palm->sigma * constants.beta, palm->r);
    return OUTCOME_RUNNING;
}

/* Returns the relative residual: the gradient that moved W, and the split's error. */
static double observe(palm_state *palm, double *violation)
{
    const w_prox *prox = &palm->prox;
    const run_context *context = prox->context;
    slq_snapshot *snapshot = context->snapshot;
    const double moved = w_prox_norm(prox, palm->change);
    snapshot->eta = palm->eta;
    snapshot->residual = hypot(moved, constants.beta * w_prox_norm(prox, palm->r)) / palm->eta;
    snapshot->step = moved / constants.tau / prox->size;

    w_prox_show(prox, palm->W, palm->P);
    w_prox_violation(prox, palm->W, palm->P, palm->r);
    *violation = w_prox_norm(prox, palm->r);
    snapshot->objective =
        prox->last.cost + 0.5 * *violation * *violation / palm->eta +
        context->objective.gamma * problem_link_cost(context->problem, context->proposed);
    return snapshot->residual / prox->subgradient_size;
}

/* Steps of length eta need about 1 / eta iterations. Nesterov's inertia takes the root of that; it
 * is dropped whenever it leads uphill. */
static void add_inertia(palm_state *palm)
{
    const sdp_point velocity = palm->velocity, change = palm->change;
    const double X_weight = AT(palm->prox.metric.X, 0, 0);
    sdp_point_add(velocity, -1.0 / constants.tau, change);
    const double uphill =
        X_weight * matrix_dot(change.X, velocity.X) + matrix_dot(change.P, velocity.P);
    palm->inertial_steps = uphill > 0.0 ? 0 : palm->inertial_steps + 1;
    sdp_point_add(
        velocity,
        fmin(palm->inertial_steps / (palm->inertial_steps + 3.0), constants.most_inertia) - 1.0,
        velocity);
    sdp_point_add(palm->W, 1.0, velocity);
}

static outcome steer(palm_state *palm)
{
    double violation = 0.0;
    const double residual = observe(palm, &violation);
    const outcome ending = monitor_update(&palm->monitor, residual);
    if (!palm->automatic || violation <= constants.small_violation * palm->prox.size ||
        (ending != OUTCOME_RUNNING && ending != OUTCOME_SOLVED))
        return ending;
    if (palm->monitor.iteration >= palm->monitor.most_iterations)
        return OUTCOME_ITERATION_LIMIT;
    if (ending == OUTCOME_SOLVED || residual <= constants.settled_residual ||
        palm->monitor.since_progress >= constants.stall_window) {
        palm->eta *= 0.5;
        sdp_point_add(palm->y, -0.5, palm->y);
        monitor_restart(&palm->monitor);
    }
    return OUTCOME_RUNNING;
}

static outcome palm_step(void *state)
{
    palm_state *palm = state;
    outcome ending = alternate(palm);
    if (ending == OUTCOME_RUNNING)
        ending = steer(palm);
    if (ending == OUTCOME_RUNNING && palm->automatic)
        add_inertia(palm);
    if (ending == OUTCOME_RUNNING || is_interruption(ending))
        return ending;
    /* W is not feasible, so the gain comes from the same penalty with the pattern imposed. */
    const proximal_term penalty = {.weight = palm->r.P, .centre = palm->P};
    matrix_copy(penalty.weight, palm->prox.metric.P);
    matrix_scale(penalty.weight, 1.0 / palm->eta);
    return w_prox_adopt(&palm->prox, penalty, ending);
}

const method_kind palm_method = {SLQ_STAGE_PALM, palm_create, palm_step, palm_destroy};
