/* The paper's ADMM (15) on (W, P). The constraint is r(W, P) = 0, where r holds the off-diagonal
 * blocks of W1, and W2' - P. With y = eta * lambda for the multiplier, an iteration is
 *
 *     y -= (1 - xi) r(W, P)
 *     W  = argmin f(W) + |r(W, P) + y|^2 / (2 eta)
 *     y += r(W, P)
 *     P  = argmin g(P) + |r(W, P) + y|^2 / (2 eta).
 *
 * Unless eta is given, it is halved whenever the residual stalls, until that finds no better
 * pattern. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "cost/bound/bound_cost.h"
#include "method/convergence_monitor.h"
#include "method/phi2.h"
#include "method/w_prox.h"

static const struct {
    int iterations;
    double tolerance, given_eta_tolerance; /* on |r| / eta, relative to a typical subgradient */
    int stall_window;                      /* iterations without progress before eta is halved */
    int most_halvings;                     /* by then no block moves */
    int fruitless_halvings;                /* in a row without a better pattern */
    int check_interval; /* a prime, so that checks do not keep meeting one phase of an oscillation
                         */
    double eta_margin;  /* the share of the largest eta with a fixed point that a jump uses */
} constants = {1000, 1e-4, 1e-5, 12, 20, 2, 47, 0.9};

typedef struct {
    w_prox prox;
    convergence_monitor monitor;
    sdp_point W, y, r;
    matrix P, previous_P;
    slq_pattern pattern;
    bool automatic, at_best;
    double eta, xi;
    int halvings, fruitless_halvings;
    bool jumped;
} admm_state;

static void admm_destroy(void *state)
{
    admm_state *admm = state;
    w_prox_close(&admm->prox);
    free(admm);
}

/* The iterate that stays at prox.last, a DFT-LQ optimum with this subgradient. */
static void rest_at(admm_state *admm, sdp_point subgradient)
{
    sdp_point_copy(admm->W, admm->prox.last.at);
    matrix_copy(admm->P, admm->W.P);
    sdp_point_clear(admm->y);
    sdp_point_add(admm->y, -admm->eta, subgradient);
}

static void *admm_create(run_context *context)
{
    admm_state *admm = calloc(1, sizeof *admm);
    if (!admm)
        return NULL;
    const slq_options *options = context->options;
    const lq_plant *plant = &context->problem->balanced;
    admm->automatic = isnan(options->eta);
    const bool opened = w_prox_open(&admm->prox, context, W_PROX_OFF_DIAGONAL, !admm->automatic);
    memory_pool *pool = &admm->prox.pool;
    admm->W = sdp_point_new(pool, plant);
    admm->y = sdp_point_new(pool, plant);
    admm->r = sdp_point_new(pool, plant);
    admm->P = matrix_new(pool, plant->m, plant->n);
    admm->previous_P = matrix_new(pool, plant->m, plant->n);
    admm->pattern = pattern_clone(pool, context->problem->allowed);
    if (!opened || pool->failed) {
        admm_destroy(admm);
        return NULL;
    }
    admm->eta = admm->automatic ? w_prox_first_eta(&admm->prox) : options->eta;
    admm->xi = isnan(options->xi) ? 1.0 : options->xi;
    admm->monitor = monitor_begin(
        options, admm->automatic ? constants.tolerance : constants.given_eta_tolerance,
        constants.iterations);
    if (options->start == SLQ_START_AUTOMATIC) {
        w_prox_restart(&admm->prox, relaxation_full_solution(context->relaxation), admm->r);
        rest_at(admm, admm->r);
        return admm;
    }
    w_prox_first_point(&admm->prox, admm->W);
    /* A number fills W0 alone, as in the paper. */
    if (options->start != SLQ_START_CONSTANT)
        matrix_copy(admm->P, admm->W.P);
    return admm;
}

static sdp_point violation(const admm_state *admm)
{
    w_prox_violation(&admm->prox, admm->W, admm->P, admm->r);
    return admm->r;
}

static outcome alternate(admm_state *admm)
{
    sdp_point_add(admm->y, admm->xi - 1.0, violation(admm));

    const sdp_point centre = admm->r;
    sdp_point_clear(centre);
    matrix_copy(centre.P, admm->P);
    sdp_point_add(centre, -1.0, admm->y);
    const outcome ending = w_prox_solve(&admm->prox, centre, admm->eta, admm->monitor.residual);
    if (ending != OUTCOME_SOLVED)
        return monitor_after_failure(&admm->monitor, ending);
    sdp_point_copy(admm->W, admm->prox.last.at);

    sdp_point_add(admm->y, 1.0, violation(admm));

    matrix_copy(admm->previous_P, admm->P);
    matrix_combine(admm->P, 1.0, admm->W.P, 1.0, admm->y.P);
    hard_threshold_blocks(&admm->prox.objective, admm->prox.metric.P, admm->eta, admm->P,
                          admm->pattern);
    return OUTCOME_RUNNING;
}

static outcome observe(admm_state *admm)
{
    const w_prox *prox = &admm->prox;
    const run_context *context = prox->context;
    slq_snapshot *snapshot = context->snapshot;
    w_prox_show(prox, admm->W, admm->P);
    snapshot->eta = admm->eta;
    snapshot->jumped = admm->jumped;
    admm->jumped = false;
    snapshot->residual = w_prox_norm(prox, violation(admm)) / admm->eta;
    snapshot->step = weighted_distance(prox->metric.P, admm->P, admm->previous_P) / prox->size;
    snapshot->objective = prox->last.cost + context->objective.gamma *
                                                problem_link_cost(context->problem, admm->pattern);
    return monitor_update(&admm->monitor, snapshot->residual / prox->subgradient_size);
}

/* DFT-LQ on the present pattern, which is adopted where it beats the rival. */
static outcome check_pattern(admm_state *admm, const candidate *rival)
{
    run_context *context = admm->prox.context;
    trial request;
    const outcome ending = context_solve_pattern(context, admm->pattern, NULL, rival, &request);
    if (objective_prefers(&context->objective, request.result, rival)) {
        context_adopt(context, request.result);
        admm->fruitless_halvings = 0;
    } else if (!context->result) {
        pattern_copy(context->proposed, admm->pattern);
        context->record->blocks = slq_pattern_count(admm->pattern);
        admm->fruitless_halvings = 0;
    }
    candidate_release(request.result);
    return ending;
}

/* On a fixed pattern the iteration tends, often slowly, to that pattern's optimum. This goes to the
 * best one at once, with an eta at which no block leaves or returns. The next step tests it. */
static void jump_to_best(admm_state *admm)
{
    w_prox *prox = &admm->prox;
    const candidate *best = prox->context->result;
    const sdp_point subgradient = admm->r;
    w_prox_restart(prox, &best->solution->result, subgradient);
    const double largest = largest_fixed_point_eta(&prox->objective, prox->metric.P, best->pattern,
                                                   prox->last.at.P, subgradient.P);
    if (largest > 0.0)
        admm->eta = fmin(admm->eta, constants.eta_margin * largest);
    rest_at(admm, subgradient);
    admm->at_best = admm->jumped = true;
    admm->monitor.residual = admm->monitor.tolerance;
}

static outcome steer(admm_state *admm)
{
    const int waited = admm->automatic ? admm->monitor.since_progress : admm->monitor.iteration;
    if (waited == 0 ||
        waited % (admm->automatic ? constants.stall_window : constants.check_interval) != 0)
        return OUTCOME_RUNNING;
    admm->fruitless_halvings++;
    const outcome ending = check_pattern(admm, admm->prox.context->result);
    if (ending != OUTCOME_RUNNING || !admm->automatic)
        return ending;
    if (admm->at_best || ++admm->halvings > constants.most_halvings)
        return OUTCOME_STALLED;
    monitor_restart(&admm->monitor);
    if (admm->fruitless_halvings >= constants.fruitless_halvings) {
        jump_to_best(admm);
    } else {
        admm->eta *= 0.5;
        sdp_point_add(admm->y, -0.5, admm->y);
    }
    return OUTCOME_RUNNING;
}

static outcome admm_step(void *state)
{
    admm_state *admm = state;
    outcome ending = alternate(admm);
    if (ending == OUTCOME_RUNNING)
        ending = observe(admm);
    if (ending == OUTCOME_RUNNING)
        ending = steer(admm);
    if (ending == OUTCOME_RUNNING || is_interruption(ending))
        return ending;
    /* With a given eta, a fixed point is the paper's answer even if a better pattern went by. */
    const bool keep_last = ending == OUTCOME_SOLVED && !admm->automatic;
    const outcome checking = check_pattern(admm, keep_last ? NULL : admm->prox.context->result);
    return checking == OUTCOME_RUNNING ? ending : checking;
}

const method_kind admm_method = {SLQ_STAGE_ADMM, admm_create, admm_step, admm_destroy};
