/* The penalty method: f(W) + g(P) + H(W, P), where H = rho |r(W, P)|^2 / 2 and r holds the
 * off-diagonal blocks of W1, and W2' - P. By proximal alternating linearised steps,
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

#include "method/course.h"
#include "method/methods.h"
#include "method/proximal.h"

enum { MOST_ITERATIONS = 2000, STALL_WINDOW = 30 };
/* Over rho, which is the Lipschitz constant of both gradients of H. */
static const double mu = 1.01, beta = 2.0, tau = 3.0;
static const double automatic_tolerance = 1e-2, given_eta_tolerance = 1e-3;
static const double most_inertia = 0.99;
/* Relative: the residual at which eta is halved, and the violation at which it no longer is. */
static const double settled_residual = 0.03, small_violation = 0.02;

typedef struct {
    proximal prox;
    course run;
    sdp_point W, y, r, move, velocity;
    int coasting; /* iterations since the velocity was last dropped */
    matrix P;
    bool automatic;
    double eta, sigma;
} palm_state;

static void palm_destroy(void *state)
{
    palm_state *palm = state;
    if (!palm)
        return;
    proximal_close(&palm->prox);
    free(palm);
}

static void *palm_create(job *work)
{
    palm_state *palm = calloc(1, sizeof *palm);
    if (!palm)
        return NULL;
    const slq_options *options = &work->options;
    const lq_plant *plant = &work->task->balanced;
    palm->automatic = isnan(options->eta);
    const bool opened = proximal_open(&palm->prox, work, PULL_ALL, !palm->automatic);
    memory_pool *pool = &palm->prox.pool;
    sdp_point *const points[] = {&palm->W, &palm->y, &palm->r, &palm->move, &palm->velocity};
    for (size_t k = 0; k < sizeof points / sizeof points[0]; k++)
        *points[k] = sdp_point_new(pool, plant);
    palm->P = matrix_new(pool, plant->m, plant->n);
    if (!opened || pool->failed) {
        palm_destroy(palm);
        return NULL;
    }
    palm->eta = palm->automatic ? proximal_opening_eta(&palm->prox) : options->eta;
    palm->sigma = isnan(options->xi) ? 1.0 : options->xi;
    palm->run = course_begin(options, palm->automatic ? automatic_tolerance : given_eta_tolerance,
                             MOST_ITERATIONS);
    proximal_start(&palm->prox, palm->W);
    matrix_copy(palm->P, palm->W.P);
    return palm;
}

/* Leaves the change of W in palm->move, and W - z in palm->r. */
static outcome alternate(palm_state *palm)
{
    proximal *prox = &palm->prox;
    matrix_combine(palm->P, 1.0 - 1.0 / mu, palm->P, 1.0 / mu, palm->W.P);
    proximal_drop_blocks(prox, palm->P, palm->eta / mu, prox->work->proposed);

    sdp_point_copy(palm->move, palm->W);
    sdp_point_add(palm->move, 1.0 / beta, palm->y);
    const outcome ending = proximal_solve(prox, palm->move, palm->eta / beta, palm->run.residual);
    if (ending != OUTCOME_SOLVED)
        return course_after_failure(&palm->run, ending);
    const sdp_point z = prox->last.at;

    proximal_violation(prox, palm->W, palm->P, palm->move);
    sdp_point_add(palm->move, 1.0, palm->y);
    sdp_point_add(palm->move, beta, palm->W);
    sdp_point_add(palm->move, -beta, z);
    sdp_point_add(palm->W, -1.0 / tau, palm->move);

    sdp_point_copy(palm->r, palm->W);
    sdp_point_add(palm->r, -1.0, z);
    sdp_point_add(palm->y, palm->sigma * beta, palm->r);
    return OUTCOME_RUNNING;
}

/* Returns the relative residual: the gradient that moved W, and the split's error. */
static double observe(palm_state *palm, double *violation)
{
    const proximal *prox = &palm->prox;
    const job *work = prox->work;
    slq_snapshot *shown = work->snapshot;
    const double moved = proximal_norm(prox, palm->move);
    shown->eta = palm->eta;
    shown->residual = hypot(moved, beta * proximal_norm(prox, palm->r)) / palm->eta;
    shown->step = moved / tau / prox->size;

    proximal_show(prox, palm->W, palm->P);
    proximal_violation(prox, palm->W, palm->P, palm->r);
    *violation = proximal_norm(prox, palm->r);
    shown->objective = prox->last.cost + 0.5 * *violation * *violation / palm->eta +
                       work->options.gamma * problem_link_cost(work->task, work->proposed);
    return shown->residual / prox->slope;
}

/* Steps of length eta need about 1 / eta iterations. Nesterov's inertia takes the root of that; it
 * is dropped whenever it leads uphill. */
static void coast(palm_state *palm)
{
    const sdp_point velocity = palm->velocity, move = palm->move;
    const double X_weight = AT(palm->prox.metric.X, 0, 0);
    sdp_point_add(velocity, -1.0 / tau, move);
    const double uphill =
        X_weight * matrix_dot(move.X, velocity.X) + matrix_dot(move.P, velocity.P);
    palm->coasting = uphill > 0.0 ? 0 : palm->coasting + 1;
    sdp_point_add(velocity, fmin(palm->coasting / (palm->coasting + 3.0), most_inertia) - 1.0,
                  velocity);
    sdp_point_add(palm->W, 1.0, velocity);
}

static outcome steer(palm_state *palm)
{
    double violation = 0.0;
    const double residual = observe(palm, &violation);
    const outcome ending = course_follow(&palm->run, residual);
    if (!palm->automatic || violation <= small_violation * palm->prox.size ||
        (ending != OUTCOME_RUNNING && ending != OUTCOME_SOLVED))
        return ending;
    if (palm->run.iteration >= palm->run.most_iterations)
        return OUTCOME_ITERATION_LIMIT;
    if (ending == OUTCOME_SOLVED || residual <= settled_residual ||
        palm->run.since_progress >= STALL_WINDOW) {
        palm->eta *= 0.5;
        sdp_point_add(palm->y, -0.5, palm->y);
        course_restart(&palm->run);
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
        coast(palm);
    if (ending == OUTCOME_RUNNING || is_interruption(ending))
        return ending;
    /* W is not feasible, so the gain comes from the same penalty with the pattern imposed. */
    const proximal_term penalty = {.weight = palm->r.P, .centre = palm->P};
    matrix_copy(penalty.weight, palm->prox.metric.P);
    matrix_scale(penalty.weight, 1.0 / palm->eta);
    return proximal_adopt(&palm->prox, penalty, ending);
}

const stage_kind palm_stage = {SLQ_STAGE_PALM, palm_create, palm_step, palm_destroy};
