/* The convex relaxation of the block count: phi1(P) plus gamma times the sum of the blocks' norms,
 * in the model's units, by Douglas-Rachford splitting:
 *
 *     u = prox_{eta phi1}(s),   v = shrink(2 u - s),   s += xi (v - u).
 *
 * The optimum does not depend on eta. Unless that is given, it moves to balance the residuals. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "method/course.h"
#include "method/methods.h"
#include "method/proximal.h"

enum { MOST_ITERATIONS = 1000, MOST_FINE_ITERATIONS = 300, WARM_ITERATIONS = 100 };
enum { BALANCE_INTERVAL = 5, NEWTON_STEPS = 50 };
static const double fine_tolerance = 1e-6, coarse_tolerance = 1e-4, warm_tolerance = 1e-3;
static const double fine_work = 1e10;
static const double first_eta = 0.5, default_xi = 1.5, tolerated_imbalance = 4.0;

typedef struct {
    proximal prox;
    course run;
    matrix s, v, previous_v;
    bool alone, automatic;
    int fine_iterations; /* after which the coarse tolerance is enough; 0 for never */
    double eta, xi;
    double gap, drift; /* relative: of u from v, and of the subgradients from each other */
} l1_state;

static void l1_destroy(void *state)
{
    l1_state *l1 = state;
    if (!l1)
        return;
    proximal_close(&l1->prox);
    free(l1);
}

/* The last digits are worth a limited amount of work. */
static void plan_course(l1_state *l1, const job *work)
{
    l1->run = l1->alone ? course_begin(&work->options, fine_tolerance, MOST_ITERATIONS)
                        : course_begin(NULL, warm_tolerance, WARM_ITERATIONS);
    const double one_solve =
        relaxation_work(work->convex, relaxation_full_solution(work->convex)->pattern);
    if (l1->alone && isnan(work->options.tolerance))
        l1->fine_iterations = (int)fmin(1.0 + fine_work / one_solve, MOST_FINE_ITERATIONS);
}

static void *l1_create(job *work)
{
    l1_state *l1 = calloc(1, sizeof *l1);
    if (!l1)
        return NULL;
    const slq_options *options = &work->options;
    const lq_plant *plant = &work->task->balanced;
    /* Before DR, the step sizes and limits that are given are DR's. */
    l1->alone = options->method == SLQ_METHOD_L1;
    l1->automatic = !l1->alone || isnan(options->eta);
    const bool opened = proximal_open(&l1->prox, work, PULL_P_ALONE, !l1->automatic);
    const sdp_point start = sdp_point_new(&l1->prox.pool, plant);
    l1->s = start.P;
    l1->v = matrix_new(&l1->prox.pool, plant->m, plant->n);
    l1->previous_v = matrix_new(&l1->prox.pool, plant->m, plant->n);
    if (!opened || l1->prox.pool.failed) {
        l1_destroy(l1);
        return NULL;
    }
    l1->eta = l1->automatic ? first_eta : options->eta;
    l1->xi = l1->alone && !isnan(options->xi) ? options->xi : default_xi;
    l1->prox.gamma = l1->alone || isnan(options->warm_gamma) ? options->gamma : options->warm_gamma;
    plan_course(l1, work);
    proximal_start(&l1->prox, start);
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
    double squares = 0.0, slope = 0.0;
    for (int j = 0; j < block.value.cols; j++)
        for (int i = 0; i < block.value.rows; i++) {
            const double unit = AT(block.unit, i, j);
            const double divisor = r + threshold * unit * unit / AT(block.metric, i, j);
            const double square = pow(unit * AT(block.value, i, j) / divisor, 2);
            squares += square;
            slope -= square / divisor;
        }
    *derivative = slope / sqrt(squares);
    return sqrt(squares);
}

/* The prox of threshold times the block's norm. Returns that norm. Newton's method on the inverse
 * of the ratio rises to the root, in one step where the weights are equal. */
static double shrink_block(block_view block, double threshold)
{
    double r = 0.0, derivative = 0.0;
    for (int step = 0; step < NEWTON_STEPS; step++) {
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
static double shrink(const l1_state *l1, matrix P)
{
    const slq_pattern kept = l1->prox.work->proposed;
    double penalty = 0.0;
    for (int index = 0; index < pattern_size(kept); index++) {
        const block_view block = block_of(l1, P, index);
        const double price = proximal_price(&l1->prox, index);
        kept.on[index] = price == 0.0;
        if (isinf(price)) {
            matrix_fill(block.value, 0.0);
        } else if (price > 0.0) {
            const double norm = shrink_block(block, l1->eta * price);
            kept.on[index] = norm > 0.0;
            penalty += price * norm;
        }
    }
    return penalty;
}

static outcome split(l1_state *l1)
{
    proximal *prox = &l1->prox;
    const outcome ending = proximal_solve(prox, (sdp_point){.P = l1->s}, l1->eta, l1->run.residual);
    if (ending != OUTCOME_SOLVED)
        return course_after_failure(&l1->run, ending);
    const matrix u = prox->last.at.P;
    matrix_copy(l1->previous_v, l1->v);
    matrix_combine(l1->v, 2.0, u, -1.0, l1->s);
    prox->work->snapshot->objective = prox->last.cost + shrink(l1, l1->v);
    matrix_add(l1->s, l1->xi, l1->v);
    matrix_add(l1->s, -l1->xi, u);
    return OUTCOME_RUNNING;
}

static outcome observe(l1_state *l1)
{
    const proximal *prox = &l1->prox;
    const matrix metric = prox->metric.P, u = prox->last.at.P;
    const double distance = metric_distance(metric, l1->v, u);
    const double moved = metric_distance(metric, l1->v, l1->previous_v);
    const double size = fmax(metric_distance(metric, u, (matrix){0}), 0.01 * prox->size);
    const double pull_size = fmax(metric_distance(metric, l1->s, u), l1->eta * prox->slope);
    l1->gap = distance / size;
    l1->drift = moved / pull_size;

    slq_snapshot *shown = prox->work->snapshot;
    job_show_gain(prox->work, l1->v);
    shown->eta = l1->eta;
    shown->residual = distance / fmin(size, pull_size);
    shown->step = moved / size;
    prox->work->record->blocks = slq_pattern_count(prox->work->proposed);
    if (l1->run.iteration + 1 == l1->fine_iterations)
        l1->run.tolerance = coarse_tolerance;
    return course_follow(&l1->run, shown->residual);
}

/* s - u is eta times a subgradient, so it changes with eta. */
static void balance(l1_state *l1)
{
    const double imbalance = l1->drift / l1->gap;
    if (imbalance < tolerated_imbalance && imbalance > 1.0 / tolerated_imbalance)
        return;
    const double factor = fmin(fmax(sqrt(imbalance), 0.2), 5.0);
    l1->eta *= factor;
    matrix_combine(l1->s, factor, l1->s, 1.0 - factor, l1->prox.last.at.P);
}

/* The norm lies below the parabola that touches it at v, so an optimal v also minimises phi1 plus
 * those parabolas, and any other v is improved. */
static outcome adopt_gain(l1_state *l1, outcome ending)
{
    const slq_pattern kept = l1->prox.work->proposed;
    const proximal_term parabolas = {.weight = l1->s, .centre = l1->previous_v};
    matrix_fill(parabolas.centre, 0.0);
    for (int index = 0; index < pattern_size(kept); index++) {
        const block_view block = block_of(l1, l1->v, index);
        const matrix weight = block_of(l1, parabolas.weight, index).value;
        for (int j = 0; j < weight.cols; j++)
            for (int i = 0; i < weight.rows; i++)
                AT(weight, i, j) = pow(AT(block.unit, i, j), 2);
        const double norm = metric_distance(weight, block.value, (matrix){0});
        matrix_scale(weight, norm > 0.0 ? proximal_price(&l1->prox, index) / norm : 0.0);
    }
    return proximal_adopt(&l1->prox, parabolas, ending);
}

static outcome l1_step(void *state)
{
    l1_state *l1 = state;
    outcome ending = split(l1);
    if (ending == OUTCOME_RUNNING)
        ending = observe(l1);
    if (ending == OUTCOME_RUNNING && l1->automatic && l1->run.iteration % BALANCE_INTERVAL == 0)
        balance(l1);
    if (ending == OUTCOME_RUNNING || is_interruption(ending))
        return ending;
    if (l1->alone)
        return adopt_gain(l1, ending);
    proximal_hand_over(&l1->prox, l1->prox.last.at.P);
    return ending;
}

const stage_kind l1_stage = {SLQ_STAGE_L1, l1_create, l1_step, l1_destroy};
