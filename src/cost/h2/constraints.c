#include "cost/h2/constraints.h"

#include <math.h>

#include "base/work.h"

/* A constraint that is slacker than this cannot be reached by a step that its gradient foresees. */
static const double least_value = -0.7;
/* Of the gradients in one list, where it holds more than a few. */
static const double most_list_bytes = 2e7;

static constraint_source *const sources[] = {pole_constraints, sensitivity_constraints,
                                             input_constraints, outage_constraints};

constraint_evaluator constraint_evaluator_new(memory_pool *pool, const lq_problem *problem,
                                              const stop_token *stop)
{
    const lq_plant *plant = &problem->balanced;
    const int n = plant->n, m = plant->m;
    constraint_evaluator evaluator = {
        .problem = problem,
        .stop = stop,
        .require = problem->require,
        .loop = closed_loop_new(pool, plant),
        .other_loop = closed_loop_new(pool, plant),
        .input_plant = *plant,
        .left = matrix_new(pool, n, n),
        .right = matrix_new(pool, n, n),
        .gain = plant_gain_new(pool, plant),
        .real = matrix_new(pool, RESPONSE_BATCH, m),
        .imaginary = matrix_new(pool, RESPONSE_BATCH, m),
        .resolvent = POOL_ARRAY(pool, double complex, n *n),
        .solutions = POOL_ARRAY(pool, double complex, 2 * n + m),
        .numbers = POOL_ARRAY(pool, double, (3 * n + 4 * RESPONSE_BATCH) * (m + 1)),
        .pivots = POOL_ARRAY(pool, int, n),
    };
    evaluator.response = schur_loop_new(pool, &evaluator.loop.factors.schur, m, plant->step);
    evaluator.input_plant.Q = matrix_new(pool, n, n);
    evaluator.input_plant.R = matrix_new(pool, m, m);
    evaluator.input_plant.N = matrix_new(pool, n, m);
    return evaluator;
}

/* A limit may bind at every input or pair of poles at once, and a step that foresees only
 * some of them breaks the others. */
static int capacity_for(const lq_problem *problem)
{
    const lq_plant *plant = &problem->balanced;
    const slq_requirements *require = &problem->require;
    double wanted = 0.5 * FEW_CONSTRAINTS;
    wanted += require->max_input_rms.data ? plant->m : 0;
    wanted += isnan(require->max_sensitivity) ? 0 : plant->m;
    wanted += require->min_decay > 0.0 || require->min_damping > 0.0
                  ? fmax(plant->m, 0.5 * plant->n)
                  : 0.0;
    const double affordable =
        most_list_bytes / sizeof(double) / plant->m / plant_measurements(plant);
    return (int)fmax(FEW_CONSTRAINTS, fmin(wanted, fmin(affordable, MOST_CONSTRAINTS)));
}

constraint_list constraint_list_new(memory_pool *pool, const lq_problem *problem)
{
    const lq_plant *plant = &problem->balanced;
    constraint_list list = {.capacity = capacity_for(problem),
                            .barrier_gradient = plant_gain_new(pool, plant)};
    for (int k = 0; k < list.capacity; k++)
        list.items[k].gradient = plant_gain_new(pool, plant);
    return list;
}

constraint *constraint_offer(constraint_evaluator *evaluator, int index, double complex place,
                             double value, double offset)
{
    constraint_list *list = evaluator->list;
    const double total = isnan(value) ? (double)INFINITY : value + offset;
    list->violation = fmax(list->violation, total);
    if (!(total > least_value) || !isfinite(total))
        return NULL;
    constraint *slot = &list->items[list->count < list->capacity ? list->count : 0];
    if (list->count < list->capacity) {
        list->count++;
    } else {
        for (int k = 1; k < list->capacity; k++)
            if (list->items[k].value + list->items[k].offset < slot->value + slot->offset)
                slot = &list->items[k];
        if (slot->value + slot->offset >= total)
            return NULL;
    }
    *slot = (constraint){evaluator->source, evaluator->loop.vertex, index, place, value, offset,
                         slot->gradient};
    return slot;
}

void constraint_set_rank_one(const constraint_evaluator *evaluator, double complex factor,
                             const double complex *a, const double complex *b, matrix gradient)
{
    const matrix C = evaluator->problem->balanced.C;
    for (int j = 0; j < gradient.cols; j++) {
        double complex measured = C.data ? 0.0 : b[j];
        for (int k = 0; k < C.cols && C.data; k++)
            measured += AT(C, j, k) * b[k];
        for (int i = 0; i < gradient.rows; i++)
            AT(gradient, i, j) = creal(factor * a[i] * measured);
    }
}

/* The mean over the vertices. False where a pole lies beyond the barrier. */
static bool add_barrier(constraint_evaluator *evaluator)
{
    closed_loop *loop = &evaluator->other_loop;
    const lq_plant *plant = loop->plant;
    loop->plant = evaluator->barrier_plant;
    loop->shift = -evaluator->barrier_rate;
    evaluator->work += schur_work(plant->n);
    const double cost = closed_loop_cost(loop, evaluator->K);
    if (isfinite(cost)) {
        closed_loop_gradient(loop, evaluator->gain);
        evaluator->list->barrier += log(cost) / plant->vertices;
        matrix_add(evaluator->list->barrier_gradient, 1.0 / cost / plant->vertices,
                   evaluator->gain);
    }
    loop->plant = plant;
    loop->shift = 0.0;
    return isfinite(cost);
}

bool constraints_evaluate(constraint_evaluator *evaluator, slq_pattern pattern, matrix K,
                          constraint_list *list)
{
    const lq_plant *plant = &evaluator->problem->balanced;
    evaluator->pattern = pattern;
    evaluator->K = K;
    evaluator->list = list;
    evaluator->response.form = &evaluator->loop.factors.schur;
    list->count = 0;
    list->violation = -INFINITY;
    list->decay = INFINITY;
    list->barrier = 0.0;
    matrix_fill(list->barrier_gradient, 0.0);
    for (int v = 0; v < plant->vertices; v++) {
        evaluator->loop.vertex = evaluator->other_loop.vertex = v;
        evaluator->work += schur_work(plant->n);
        evaluator->cost = closed_loop_cost(&evaluator->loop, K);
        if (!isfinite(evaluator->cost) || stop_requested(evaluator->stop) ||
            (evaluator->barrier_plant && !add_barrier(evaluator)))
            return false;
        list->decay = fmin(list->decay, closed_loop_decay_rate(&evaluator->loop));
        for (size_t k = 0; k < sizeof sources / sizeof sources[0]; k++) {
            evaluator->source = (int)k;
            sources[k](evaluator);
        }
    }
    return list->violation < HUGE_VAL;
}
