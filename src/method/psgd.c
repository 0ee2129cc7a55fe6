/* Projected subgradient descent, the paper's (21), on phi1 plus the surrogate (19) for the block
 * count. A block of price g and squared norm x costs
 *
 *     g (1 - (1 - x / alpha)^2) up to x = alpha, and g above it,
 *
 * with alpha shrinking from the largest x to g over the first steps. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "method/method.h"
#include "method/phi2.h"

static const struct {
    int warm_steps, least_steps;    /* from the full solution, where DR needs little help */
    int cold_steps;                 /* from a given start, or as a method of its own */
    int shrinking_steps;            /* of alpha */
    double full_solves, fixed_work; /* the budget of the warm steps */
    double step_cap; /* a share of the point's size: the subgradient has no limit at the boundary */
    double first_step; /* half the inverse of the curvature, in normalised coordinates */
    double step_half_life;
    double inner_tolerance, tolerance;
    int most_thresholds; /* halvings, down to round-off */
} constants = {10, 2, 150, 40, 0.3, 5e8, 0.1, 0.25, 10.0, 2e-3, 1e-4, 40};

typedef struct {
    run_context *context;
    phi1_function *phi1;
    matrix point, previous, subgradient;
    int iteration, steps;
    bool alone, from_full, step_given;
    double step_size, full_size, first_alpha;
    memory_pool pool;
} psgd_state;

static void psgd_destroy(void *state)
{
    psgd_state *psgd = state;
    if (psgd->phi1)
        psgd->phi1->operations->destroy(psgd->phi1);
    pool_release(&psgd->pool);
    free(psgd);
}

static void *psgd_create(run_context *context)
{
    psgd_state *psgd = calloc(1, sizeof *psgd);
    if (!psgd)
        return NULL;
    const lq_plant *plant = &context->problem->balanced;
    const slq_options *options = context->options;
    psgd->context = context;
    psgd->alone = options->method == SLQ_METHOD_PSGD;
    psgd->from_full = !context->warm_started && !context_starts_cold(context);
    /* Before DR, a given eta and iteration limit are DR's. */
    psgd->step_given = psgd->alone && !isnan(options->eta);
    psgd->step_size = psgd->step_given ? options->eta : constants.first_step;
    psgd->steps =
        psgd->alone || context_starts_cold(context) ? constants.cold_steps : constants.warm_steps;
    if (psgd->alone && options->max_iterations > 0)
        psgd->steps = options->max_iterations;
    psgd->phi1 = context->cost->operations->open_phi1(
        context->cost, psgd->step_given ? COORDINATES_MODEL : COORDINATES_NORMALISED);
    psgd->point = plant_gain_new(&psgd->pool, plant);
    psgd->previous = plant_gain_new(&psgd->pool, plant);
    psgd->subgradient = plant_gain_new(&psgd->pool, plant);
    if (!psgd->phi1 || psgd->pool.failed) {
        psgd_destroy(psgd);
        return NULL;
    }
    psgd->phi1->operations->locate(psgd->phi1, context->cost->full, psgd->point, psgd->subgradient);
    psgd->full_size = fmax(matrix_norm(psgd->point), 1e-12);
    for (int block = 0; block < pattern_size(context->proposed); block++)
        psgd->first_alpha =
            fmax(psgd->first_alpha, block_squared_norm(plant, (matrix){0}, psgd->point, block));
    context_first_point(context, psgd->phi1, psgd->point);
    return psgd;
}

static bool may_go_on(const psgd_state *psgd)
{
    if (psgd->iteration >= psgd->steps)
        return false;
    if (psgd->alone || !psgd->from_full || psgd->iteration < constants.least_steps)
        return true;
    const double share = constants.full_solves * psgd->phi1->full_work;
    psgd->phi1->thrifty = share > constants.fixed_work;
    return psgd->phi1->work <= share + constants.fixed_work;
}

static double shrinking_progress(const psgd_state *psgd)
{
    return fmin(1.0, psgd->iteration / fmin(psgd->steps, constants.shrinking_steps));
}

/* Adds the surrogate's gradient to the subgradient, and returns its value. */
static double add_surrogate(const psgd_state *psgd)
{
    const lq_plant *plant = &psgd->context->problem->balanced;
    const slq_pattern support = psgd->context->cost->full->pattern;
    double value = 0.0;
    plant_mask(plant, support, psgd->subgradient);
    for (int index = 0; index < pattern_size(support); index++) {
        const double price = objective_block_price(&psgd->context->objective, index);
        if (!support.on[index] || price == 0.0)
            continue;
        const matrix block = plant_block_at(plant, psgd->point, index);
        const double alpha =
            price * pow(fmax(psgd->first_alpha / price, 1.0), 1.0 - shrinking_progress(psgd));
        const double gap = fmax(1.0 - matrix_dot(block, block) / alpha, 0.0);
        value += price * (1.0 - gap * gap);
        matrix_add(plant_block_at(plant, psgd->subgradient, index), 4.0 * price * gap / alpha,
                   block);
    }
    return value;
}

/* OUTCOME_SOLVED once the step has settled. */
static outcome descend(psgd_state *psgd)
{
    phi1_function *phi1 = psgd->phi1;
    slq_snapshot *snapshot = psgd->context->snapshot;
    outcome ending = OUTCOME_SOLVED;
    const bool first = psgd->iteration++ == 0, subgradient_known = first && psgd->from_full;
    if (first && !subgradient_known)
        ending = phi1->operations->project(phi1, psgd->point, constants.inner_tolerance);
    if (ending == OUTCOME_SOLVED && !subgradient_known)
        ending = phi1->operations->subgradient(phi1, psgd->point, constants.inner_tolerance,
                                               psgd->subgradient);
    if (ending != OUTCOME_SOLVED)
        return ending;
    snapshot->objective = phi1->value + add_surrogate(psgd);

    const double size = fmax(matrix_norm(psgd->point), psgd->full_size);
    /* Far out, phi1 is nearly linear, so the steps grow with the point. */
    const double growth = psgd->step_given ? 1.0 : size / psgd->full_size;
    const double wanted =
        growth * psgd->step_size / (1.0 + (psgd->iteration - 1) / constants.step_half_life);
    const double taken = fmin(wanted, constants.step_cap * size / matrix_norm(psgd->subgradient));
    matrix_copy(psgd->previous, psgd->point);
    matrix_add(psgd->point, -taken, psgd->subgradient);
    ending = phi1->operations->project(phi1, psgd->point, constants.inner_tolerance);
    if (ending != OUTCOME_SOLVED) {
        matrix_copy(psgd->point, psgd->previous);
        return ending;
    }
    const double moved = matrix_distance(psgd->point, psgd->previous);
    const double given = psgd->context->options->tolerance;
    snapshot->eta = taken;
    snapshot->step = moved / size;
    snapshot->residual = moved / taken;
    return shrinking_progress(psgd) == 1.0 &&
                   moved <= size * (isnan(given) ? constants.tolerance : given)
               ? OUTCOME_SOLVED
               : OUTCOME_RUNNING;
}

/* Proposes the blocks whose squared norm is above 2 eta times their price. */
static void propose(const psgd_state *psgd, double eta)
{
    const run_context *context = psgd->context;
    matrix_copy(psgd->previous, psgd->point);
    hard_threshold_blocks(&context->objective, (matrix){0}, eta, psgd->previous, context->proposed);
    context_show(context, psgd->previous);
    context->record->blocks = slq_pattern_count(context->proposed);
}

/* The surrogate makes blocks small, not zero, and a high price makes needed ones small too. So the
 * threshold falls until the blocks above it have a gain. */
static outcome propose_feasible(const psgd_state *psgd, outcome ending)
{
    run_context *context = psgd->context;
    const candidate *nearby = psgd->phi1->operations->nearby_design(psgd->phi1);
    for (int halvings = 1, tried = -1; halvings <= constants.most_thresholds; halvings++) {
        propose(psgd, ldexp(1.0, -halvings));
        if (slq_pattern_count(context->proposed) == tried)
            continue;
        tried = slq_pattern_count(context->proposed);
        trial request;
        if (context_solve_pattern(context, context->proposed, nearby, NULL, &request) !=
            OUTCOME_RUNNING)
            return request.ending;
        if (request.result) {
            context_adopt(context, request.result);
            candidate_release(request.result);
            break;
        }
    }
    return ending;
}

static outcome psgd_step(void *state)
{
    psgd_state *psgd = state;
    outcome ending = descend(psgd);
    if (is_interruption(ending))
        return ending;
    /* The blocks that the final surrogate counts in full. */
    propose(psgd, 0.5);
    if (ending == OUTCOME_RUNNING && may_go_on(psgd))
        return ending;
    if (ending == OUTCOME_RUNNING)
        ending = OUTCOME_ITERATION_LIMIT;
    else if (ending != OUTCOME_SOLVED && ending != OUTCOME_ITERATION_LIMIT)
        ending = OUTCOME_STALLED;
    context_hand_over(psgd->context, psgd->phi1, psgd->point);
    return psgd->alone ? propose_feasible(psgd, ending) : ending;
}

const method_kind psgd_method = {SLQ_STAGE_PSGD, psgd_create, psgd_step, psgd_destroy};
