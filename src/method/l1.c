/* The paper's convex problem (23): phi1(P) plus gamma times the sum of the blocks' norms, in the
 * model's units, by DR. The optimum does not depend on eta. Unless that is given, it moves to
 * balance the residuals. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "method/convergence_monitor.h"
#include "method/dr_iteration.h"
#include "method/phi2.h"
#include "method/w_prox.h"

static const struct {
    int iterations, warm_iterations; /* the second as DR's warm start */
    double fine_tolerance, warm_tolerance;
    /* After this much work, or so many iterations, the coarse tolerance is enough. */
    double fine_work;
    int fine_iterations;
    double coarse_tolerance;
    double first_eta, xi; /* over-relaxation speeds up a convex problem */
    int balance_interval; /* iterations between changes of an automatic eta */
    double imbalance;     /* of the two residuals, at which it changes */
    int newton_steps;     /* for the norm of a shrunken block; a few are usual */
} constants = {1000, 100, 1e-6, 1e-3, 1e10, 300, 1e-4, 0.5, 1.5, 5, 4.0, 50};

typedef struct {
    w_prox prox;
    convergence_monitor monitor;
    dr_iteration dr;
    matrix previous_v;
    bool alone, automatic;
    int fine_iterations; /* after which the coarse tolerance is enough; 0 for never */
    double primal, dual; /* relative: of u from v, and of the subgradients from each other */
} l1_state;

static outcome prox_phi1(void *owner, matrix s, double eta, matrix u);
static void prox_penalty(void *owner, matrix v, double eta);

static void l1_destroy(void *state)
{
    l1_state *l1 = state;
    w_prox_close(&l1->prox);
    free(l1);
}

/* The last digits are worth a limited amount of work. */
static void choose_tolerances(l1_state *l1, const run_context *context)
{
    l1->monitor =
        l1->alone ? monitor_begin(context->options, constants.fine_tolerance, constants.iterations)
                  : monitor_begin(NULL, constants.warm_tolerance, constants.warm_iterations);
    const double one_solve = relaxation_work(
        context->relaxation, relaxation_full_solution(context->relaxation)->pattern);
    if (l1->alone && isnan(context->options->tolerance))
        l1->fine_iterations =
            (int)fmin(1.0 + constants.fine_work / one_solve, constants.fine_iterations);
}

static void *l1_create(run_context *context)
{
    l1_state *l1 = calloc(1, sizeof *l1);
    if (!l1)
        return NULL;
    const slq_options *options = context->options;
    const lq_plant *plant = &context->problem->balanced;
    /* Before DR, the step sizes and limits that are given are DR's. */
    l1->alone = options->method == SLQ_METHOD_L1;
    l1->automatic = !l1->alone || isnan(options->eta);
    const bool opened = w_prox_open(&l1->prox, context, W_PROX_P_ALONE, !l1->automatic);
    const sdp_point start = sdp_point_new(&l1->prox.pool, plant);
    l1->dr = (dr_iteration){.prox_phi1 = prox_phi1,
                            .prox_phi2 = prox_penalty,
                            .owner = l1,
                            .s = start.P,
                            .u = l1->prox.last.at.P};
    l1->dr.v = matrix_new(&l1->prox.pool, plant->m, plant->n);
    l1->previous_v = matrix_new(&l1->prox.pool, plant->m, plant->n);
    if (!opened || l1->prox.pool.failed) {
        l1_destroy(l1);
        return NULL;
    }
    l1->dr.eta = l1->automatic ? constants.first_eta : options->eta;
    l1->dr.xi = l1->alone && !isnan(options->xi) ? options->xi : constants.xi;
    l1->prox.objective.gamma =
        l1->alone || isnan(options->warm_gamma) ? context->objective.gamma : options->warm_gamma;
    choose_tolerances(l1, context);
    w_prox_first_point(&l1->prox, start);
    return l1;
}

typedef struct {
    matrix value, unit, metric;
} block_view;

static block_view block_of(const l1_state *l1, matrix P, int index)
{
    const lq_plant *plant = &l1->prox.plant;
    const int i = index % plant->inputs.count, j = index / plant->inputs.count;
    return (block_view){plant_block(plant, P, i, j), plant_block(plant, l1->prox.unit.P, i, j),
                        plant_block(plant, l1->prox.metric.P, i, j)};
}

/* In the model's units, the shrunken block has entries x r / (r + t), where x is the entry, t the
 * threshold over its weight, and r the norm of the result. This is that norm over r, and its
 * derivative in r. */
static double norm_ratio(block_view block, double threshold, double r, double *derivative)
{
    double squares = 0.0, subgradient = 0.0;
    for (int j = 0; j < block.value.cols; j++)
        for (int i = 0; i < block.value.rows; i++) {
            const double unit = AT(block.unit, i, j);
            const double divisor = r + threshold * unit * unit / AT(block.metric, i, j);
            const double square = pow(unit * AT(block.value, i, j) / divisor, 2);
            squares += square;
            subgradient -= square / divisor;
        }
    *derivative = subgradient / sqrt(squares);
    return sqrt(squares);
}

/* The prox of threshold times the block's norm. Returns that norm. Newton's method on the inverse
 * of the ratio rises to the root, in one step where the weights are equal. */
static double shrink_block(block_view block, double threshold)
{
    double r = 0.0, derivative = 0.0;
    for (int step = 0; step < constants.newton_steps; step++) {
        const double ratio = norm_ratio(block, threshold, r, &derivative);
        if (!(ratio > 1.0 + 1e-14))
            break;
        r += ratio * (1.0 - ratio) / derivative;
    }
    for (int j = 0; j < block.value.cols; j++)
        for (int i = 0; i < block.value.rows; i++)
            AT(block.value, i, j) *=
                r / (r + threshold * pow(AT(block.unit, i, j), 2) / AT(block.metric, i, j));
    return r;
}

/* Returns the penalty of the result, whose pattern it proposes. */
static double shrink(const l1_state *l1, matrix P, double eta)
{
    const slq_pattern kept = l1->prox.context->proposed;
    double penalty = 0.0;
    for (int index = 0; index < pattern_size(kept); index++) {
        const block_view block = block_of(l1, P, index);
        const double price = objective_block_price(&l1->prox.objective, index);
        kept.on[index] = price == 0.0;
        if (isinf(price)) {
            matrix_fill(block.value, 0.0);
        } else if (price > 0.0) {
            const double norm = shrink_block(block, eta * price);
            kept.on[index] = norm > 0.0;
            penalty += price * norm;
        }
    }
    return penalty;
}

/* The result is prox.last.at.P, which is u. */
static outcome prox_phi1(void *owner, matrix s, double eta, matrix u)
{
    l1_state *l1 = owner;
    assert(u.data == l1->prox.last.at.P.data);
    (void)u;
    return w_prox_solve(&l1->prox, (sdp_point){.P = s}, eta, l1->monitor.residual);
}

static void prox_penalty(void *owner, matrix v, double eta)
{
    const l1_state *l1 = owner;
    l1->prox.context->snapshot->objective = l1->prox.last.cost + shrink(l1, v, eta);
}

static outcome observe(l1_state *l1)
{
    const w_prox *prox = &l1->prox;
    const matrix metric = prox->metric.P, u = prox->last.at.P;
    const double distance = weighted_distance(metric, l1->dr.v, u);
    const double moved = weighted_distance(metric, l1->dr.v, l1->previous_v);
    const double size = fmax(weighted_distance(metric, u, (matrix){0}), 0.01 * prox->size);
    const double dual_size =
        fmax(weighted_distance(metric, l1->dr.s, u), l1->dr.eta * prox->subgradient_size);
    l1->primal = distance / size;
    l1->dual = moved / dual_size;

    slq_snapshot *snapshot = prox->context->snapshot;
    context_show(prox->context, l1->dr.v);
    snapshot->eta = l1->dr.eta;
    snapshot->residual = distance / fmin(size, dual_size);
    snapshot->step = moved / size;
    prox->context->record->blocks = slq_pattern_count(prox->context->proposed);
    if (l1->monitor.iteration + 1 == l1->fine_iterations)
        l1->monitor.tolerance = constants.coarse_tolerance;
    return monitor_update(&l1->monitor, snapshot->residual);
}

static void balance(l1_state *l1)
{
    const double imbalance = l1->dual / l1->primal;
    if (imbalance < constants.imbalance && imbalance > 1.0 / constants.imbalance)
        return;
    dr_set_eta(&l1->dr, l1->dr.eta * fmin(fmax(sqrt(imbalance), 0.2), 5.0));
}

/* The norm lies below the parabola that touches it at v, so an optimal v also minimises phi1 plus
 * those parabolas, and any other v is improved. */
static outcome adopt_gain(l1_state *l1, outcome ending)
{
    const slq_pattern kept = l1->prox.context->proposed;
    const proximal_term parabolas = {.weight = l1->dr.s, .centre = l1->previous_v};
    matrix_fill(parabolas.centre, 0.0);
    for (int index = 0; index < pattern_size(kept); index++) {
        const block_view block = block_of(l1, l1->dr.v, index);
        const matrix weight = block_of(l1, parabolas.weight, index).value;
        for (int j = 0; j < weight.cols; j++)
            for (int i = 0; i < weight.rows; i++)
                AT(weight, i, j) = pow(AT(block.unit, i, j), 2);
        const double norm = weighted_distance(weight, block.value, (matrix){0});
        matrix_scale(weight,
                     norm > 0.0 ? objective_block_price(&l1->prox.objective, index) / norm : 0.0);
    }
    return w_prox_adopt(&l1->prox, parabolas, ending);
}

static outcome l1_step(void *state)
{
    l1_state *l1 = state;
    matrix_copy(l1->previous_v, l1->dr.v);
    outcome ending = dr_iterate(&l1->dr);
    ending = ending == OUTCOME_RUNNING ? observe(l1) : monitor_after_failure(&l1->monitor, ending);
    if (ending == OUTCOME_RUNNING && l1->automatic &&
        l1->monitor.iteration % constants.balance_interval == 0)
        balance(l1);
    if (ending == OUTCOME_RUNNING || is_interruption(ending))
        return ending;
    if (l1->alone)
        return adopt_gain(l1, ending);
    w_prox_hand_over(&l1->prox, l1->prox.last.at.P);
    return ending;
}

const method_kind l1_method = {SLQ_STAGE_L1, l1_create, l1_step, l1_destroy};
