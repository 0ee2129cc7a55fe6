/* DR on the paper's problem (13), with the bound or the true cost for phi1. The last pattern is not
 * always the best, so the optimum on each that DR rests at is solved for, and the best is kept.
 *
 * With a given eta it runs as the paper states it, in the model's units. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "base/ranking.h"
#include "method/dr_iteration.h"
#include "method/dr_schedule.h"
#include "method/method.h"
#include "method/phi2.h"

static const struct {
    int iterations, given_eta_iterations;
    double tolerance, given_eta_tolerance; /* on |u - v| / eta, relative to a typical subgradient */
    double jump_tolerance; /* an optimum's subgradient is known to about the root of its gap */
    /* The prox's accuracy is this share of the residual. With less, DR finds worse topologies. */
    double accuracy_share, loosest_accuracy;
    double least_first_eta;
    double eta_margin;     /* the share of the largest eta with a fixed point that a jump uses */
    double far_start;      /* a point this many times the full solution's size is far from it */
    int check_interval;    /* with a given eta, the iterations between solves on the pattern */
    double raising_factor; /* on eta, where DR has come to rest too soon */
    int most_raisings;
    int early_iterations; /* a fixed point after these is not too soon */
} constants = {400, 1000, 1e-4, 1e-5, 2e-3, 0.01, 1e-3, 1e-5, 0.9, 3.0, 50, 4.0, 6, 60};

typedef struct {
    run_context *context;
    phi1_function *phi1;
    dr_iteration iteration;
    dr_schedule schedule;
    convergence_monitor monitor;
    matrix previous_u;
    slq_pattern pattern, previous_pattern, completed;
    bool automatic, far, jumped;
    double first_eta, tolerance, accuracy;
    double size, subgradient_size; /* of the full solution, and of a typical subgradient */
    double trial_work;
    int raisings; /* of eta */
    memory_pool pool;
} dr_state;

static outcome prox_phi1(void *owner, matrix s, double eta, matrix u)
{
    dr_state *dr = owner;
    return dr->phi1->operations->prox(dr->phi1, s, eta, dr->accuracy, u);
}

static void prox_phi2(void *owner, matrix v, double eta)
{
    dr_state *dr = owner;
    hard_threshold_blocks(&dr->context->objective, (matrix){0}, eta, v, dr->pattern);
}

static void dr_destroy(void *state)
{
    dr_state *dr = state;
    if (dr->phi1)
        dr->phi1->operations->destroy(dr->phi1);
    pool_release(&dr->pool);
    free(dr);
}

/* Low enough that the strongest block of the full solution outlives the first step. */
static double choose_first_eta(const dr_state *dr, matrix full)
{
    const lq_plant *plant = &dr->context->problem->balanced;
    double strongest = 0.0;
    for (int block = 0; block < pattern_size(dr->pattern); block++) {
        const double price = objective_block_price(&dr->context->objective, block);
        if (price > 0.0)
            strongest =
                fmax(strongest, block_squared_norm(plant, (matrix){0}, full, block) / price);
    }
    const double eta = fmax(rank_rounded(strongest) / 4.0, constants.least_first_eta);
    return strongest > 0.0 ? fmin(dr->phi1->first_eta, eta) : dr->phi1->first_eta;
}

static void choose_start(dr_state *dr)
{
    const run_context *context = dr->context;
    const slq_options *options = context->options;
    dr_iteration *iteration = &dr->iteration;
    const double full_value = fmax(objective_estimate(&context->objective, context->cost->full),
                                   context->problem->typical_cost);
    dr->phi1->operations->locate(dr->phi1, context->cost->full, iteration->u, (matrix){0});
    dr->size = fmax(matrix_norm(iteration->u), 1e-12);
    dr->subgradient_size = fmax(dr->automatic ? sqrt(full_value) : full_value / dr->size, 1e-150);
    dr->first_eta = dr->automatic ? choose_first_eta(dr, iteration->u) : options->eta;
    context_first_point(context, dr->phi1, iteration->s);
    dr->far = dr->automatic && matrix_norm(iteration->s) > constants.far_start * dr->size;
    iteration->eta = dr->far ? dr->phi1->first_eta : dr->first_eta;
    iteration->xi = isnan(options->xi) ? 1.0 : options->xi;
}

static void *dr_create(run_context *context)
{
    dr_state *dr = calloc(1, sizeof *dr);
    if (!dr)
        return NULL;
    const lq_plant *plant = &context->problem->balanced;
    dr->context = context;
    dr->automatic = isnan(context->options->eta);
    dr->phi1 = context->cost->operations->open_phi1(
        context->cost, dr->automatic ? COORDINATES_NORMALISED : COORDINATES_MODEL);
    dr->iteration = (dr_iteration){.prox_phi1 = prox_phi1, .prox_phi2 = prox_phi2, .owner = dr};
    matrix *const points[] = {&dr->iteration.s, &dr->iteration.u, &dr->iteration.v,
                              &dr->previous_u};
    for (size_t k = 0; k < sizeof points / sizeof points[0]; k++)
        *points[k] = plant_gain_new(&dr->pool, plant);
    dr->pattern = pattern_clone(&dr->pool, context->problem->allowed);
    dr->previous_pattern = pattern_clone(&dr->pool, context->problem->allowed);
    dr->completed = pattern_clone(&dr->pool, context->problem->allowed);
    if (!dr->phi1 || dr->pool.failed) {
        dr_destroy(dr);
        return NULL;
    }
    dr->monitor = dr->automatic
                      ? monitor_begin(context->options, constants.tolerance, constants.iterations)
                      : monitor_begin(context->options, constants.given_eta_tolerance,
                                      constants.given_eta_iterations);
    dr->tolerance = dr->monitor.tolerance;
    dr->accuracy = constants.loosest_accuracy;
    dr->schedule = dr_schedule_begin(dr->phi1->full_work);
    choose_start(dr);
    return dr;
}

static void follow_residual(dr_state *dr, double residual)
{
    dr->accuracy = fmin(fmax(constants.accuracy_share * residual, 0.1 * dr->tolerance),
                        constants.loosest_accuracy);
}

static outcome observe(dr_state *dr)
{
    const run_context *context = dr->context;
    const dr_iteration *iteration = &dr->iteration;
    const double residual = matrix_distance(iteration->u, iteration->v) / iteration->eta;
    const bool same = pattern_equal(dr->pattern, dr->previous_pattern);
    context_show(context, iteration->v);
    context->snapshot->eta = iteration->eta;
    context->snapshot->residual = residual;
    context->snapshot->step = matrix_distance(iteration->u, dr->previous_u) / dr->size;
    context->snapshot->objective =
        dr->phi1->value +
        context->objective.gamma * problem_link_cost(context->problem, dr->pattern);
    context->snapshot->jumped = dr->jumped;

    const bool tests_jump = dr->jumped && same && isnan(context->options->tolerance);
    dr->monitor.tolerance = tests_jump ? constants.jump_tolerance : dr->tolerance;
    dr->jumped = false;
    dr->schedule.since_change = same ? dr->schedule.since_change + 1 : 0;
    matrix_copy(dr->previous_u, iteration->u);
    pattern_copy(dr->previous_pattern, dr->pattern);
    follow_residual(dr, residual / dr->subgradient_size);
    return monitor_update(&dr->monitor, residual / dr->subgradient_size);
}

/* Adopts the optimum on a pattern where it beats both the rival and the best so far. */
static outcome solve_pattern(dr_state *dr, slq_pattern pattern, const candidate *nearby,
                             const candidate *rival, trial *request)
{
    run_context *context = dr->context;
    const outcome ending = context_solve_pattern(context, pattern, nearby, rival, request);
    if (objective_prefers(&context->objective, request->result, rival) &&
        objective_prefers(&context->objective, request->result, context->result)) {
        context_adopt(context, request->result);
        dr->schedule.fruitless_halvings = 0;
    } else if (!context->result) {
        pattern_copy(context->proposed, pattern);
    }
    return ending;
}

/* If the cost has risen by more than the price of all the dropped blocks, some of those are small
 * but needed. */
static outcome solve_completed(dr_state *dr, const trial *plain)
{
    const lq_objective *objective = &dr->context->objective;
    const double saved = problem_link_cost(objective->problem, objective->problem->allowed) -
                         problem_link_cost(objective->problem, plain->pattern);
    if (!dr->automatic || !dr->phi1->operations->complete || dr->monitor.iteration == 0 ||
        plain->estimate <= dr->phi1->value + objective->gamma * saved)
        return OUTCOME_RUNNING;
    pattern_copy(dr->completed, plain->pattern);
    const candidate *start = dr->phi1->operations->complete(dr->phi1, objective, dr->completed);
    if (!start)
        return OUTCOME_RUNNING;
    trial request;
    const outcome ending = solve_pattern(dr, dr->completed, start, dr->context->result, &request);
    candidate_release(request.result);
    return ending;
}

/* Unless `optimum` is NULL, it gets a reference to the pattern's. */
static outcome check_pattern(dr_state *dr, slq_pattern pattern, const candidate *rival,
                             candidate **optimum)
{
    trial request;
    outcome ending =
        solve_pattern(dr, pattern, dr->phi1->operations->nearby_design(dr->phi1), rival, &request);
    dr->trial_work += request.work;
    if (ending == OUTCOME_RUNNING)
        ending = solve_completed(dr, &request);
    if (optimum)
        *optimum = request.result;
    else
        candidate_release(request.result);
    dr->schedule.budget.spent = dr->trial_work + dr->phi1->work;
    return ending;
}

/* On a fixed pattern the iteration tends to that pattern's optimum u, with s = u + eta times the
 * subgradient there. Going there at once skips a slow tail, and the next step tests the point.
 * Unless eta may be lowered, that is done only where the point is a fixed one. */
static void jump_to(dr_state *dr, const candidate *optimum, bool lowering_eta)
{
    dr_iteration *iteration = &dr->iteration;
    const matrix point = iteration->v, subgradient = dr->previous_u;
    dr->phi1->operations->locate(dr->phi1, optimum, point, subgradient);
    const double largest =
        constants.eta_margin * largest_fixed_point_eta(&dr->context->objective, (matrix){0},
                                                       optimum->pattern, point, subgradient);
    if (lowering_eta && largest > 0.0)
        iteration->eta = fmin(iteration->eta, rank_rounded(largest));
    if (iteration->eta <= 1.01 * largest) {
        dr->phi1->operations->restart(dr->phi1, optimum);
        pattern_copy(dr->previous_pattern, optimum->pattern);
        matrix_combine(iteration->s, 1.0, point, iteration->eta, subgradient);
        dr->jumped = true;
        follow_residual(dr, 0.0);
        monitor_restart(&dr->monitor);
    }
    matrix_copy(dr->previous_u, iteration->u);
}

static outcome jump_to_own_pattern(dr_state *dr)
{
    candidate *optimum = NULL;
    const outcome ending = check_pattern(dr, dr->pattern, NULL, &optimum);
    if (optimum)
        jump_to(dr, optimum, false);
    candidate_release(optimum);
    return ending;
}

static outcome halve_eta(dr_state *dr)
{
    const outcome ending = check_pattern(dr, dr->pattern, dr->context->result, NULL);
    if (ending != OUTCOME_RUNNING)
        return ending;
    dr->schedule.at_best = dr->context->result && dr_schedule_ends(&dr->schedule);
    if (dr->schedule.at_best) {
        jump_to(dr, dr->context->result, true);
    } else {
        dr_set_eta(&dr->iteration, 0.5 * dr->iteration.eta);
        monitor_restart(&dr->monitor);
    }
    return OUTCOME_RUNNING;
}

/* Far out, phi1 is nearly linear and a step is about eta long. So eta grows with the distance to
 * the full solution's size, and the schedule begins once that is reached. */
static void approach(dr_state *dr)
{
    const double distance = matrix_norm(dr->iteration.u) / dr->size;
    dr->far =
        distance > constants.far_start && dr->monitor.iteration < dr->monitor.most_iterations / 2;
    dr_set_eta(&dr->iteration,
               dr->far ? dr->phi1->first_eta * fmax(1.0, 0.1 * distance) : dr->first_eta);
    monitor_restart(&dr->monitor);
    dr->schedule.since_change = 0;
}

static outcome steer(dr_state *dr)
{
    if (!dr->automatic)
        return dr->monitor.iteration % constants.check_interval == 0
                   ? check_pattern(dr, dr->pattern, dr->context->result, NULL)
                   : OUTCOME_RUNNING;
    if (dr->far) {
        approach(dr);
        return OUTCOME_RUNNING;
    }
    dr->schedule.prox_work = dr->phi1->work;
    dr->schedule.budget.spent = dr->trial_work + dr->phi1->work;
    switch (dr_schedule_next(&dr->schedule, &dr->monitor)) {
    case DR_JUMP:
        return jump_to_own_pattern(dr);
    case DR_HALVE:
        return halve_eta(dr);
    case DR_GIVE_UP:
        return OUTCOME_STALLED;
    default:
        return OUTCOME_RUNNING;
    }
}

/* On the true cost, a fixed point that was reached with hardly a halving shows only that eta was
 * too small to leave its pattern. */
static bool may_raise_eta(const dr_state *dr)
{
    return dr->automatic && dr->context->objective.cost == SLQ_OBJECTIVE_H2 &&
           !dr->schedule.at_best && dr->schedule.halvings <= 1 &&
           dr->raisings < constants.most_raisings &&
           dr->monitor.iteration < constants.early_iterations &&
           work_left(dr->schedule.budget) > 0.0 &&
           dr->monitor.iteration < dr->monitor.most_iterations &&
           dr->context->objective.gamma * problem_link_cost(dr->context->problem, dr->pattern) >
               0.0;
}

static outcome raise_eta(dr_state *dr)
{
    const outcome ending = check_pattern(dr, dr->pattern, dr->context->result, NULL);
    dr_set_eta(&dr->iteration, pow(constants.raising_factor, ++dr->raisings) * dr->first_eta);
    dr->schedule.since_change = dr->schedule.since_halving = dr->schedule.halvings = 0;
    monitor_restart(&dr->monitor);
    return ending;
}

/* With a given eta, a fixed point is the paper's answer even if a better pattern went by. */
static outcome conclude(dr_state *dr, outcome ending)
{
    run_context *context = dr->context;
    const bool keep_last = ending == OUTCOME_SOLVED && !dr->automatic;
    candidate *last = NULL;
    const outcome checking =
        check_pattern(dr, dr->pattern, keep_last ? NULL : context->result, &last);
    if (keep_last && last)
        context_adopt(context, last);
    candidate_release(last);
    context_hand_over(context, dr->phi1, dr->iteration.u);
    return checking == OUTCOME_RUNNING ? ending : checking;
}

static outcome dr_step(void *state)
{
    dr_state *dr = state;
    outcome ending = OUTCOME_RUNNING;
    /* If the first eta was lowered, also try the pattern that the usual one gives: it may be empty.
     */
    if (dr->monitor.iteration == 0 && dr->automatic && dr->iteration.eta < dr->phi1->first_eta) {
        prox_phi2(dr, dr->iteration.u, dr->phi1->first_eta);
        ending = check_pattern(dr, dr->pattern, dr->context->cost->full, NULL);
    }
    if (ending == OUTCOME_RUNNING)
        ending = dr_iterate(&dr->iteration);
    if (ending == OUTCOME_RUNNING)
        ending = observe(dr);
    else if (!is_interruption(ending))
        ending = OUTCOME_STALLED;
    if (ending == OUTCOME_RUNNING)
        ending = steer(dr);
    else if (ending == OUTCOME_SOLVED && may_raise_eta(dr))
        ending = raise_eta(dr);
    return ending == OUTCOME_RUNNING || is_interruption(ending) ? ending : conclude(dr, ending);
}

const method_kind dr_method = {SLQ_STAGE_DR, dr_create, dr_step, dr_destroy};
