/* One DFT-LQ problem: solve it, make sure that its answer is a real bound, and price the blocks. */
#include <math.h>

#include "analysis/h2.h"
#include "base/pattern.h"
#include "cost/bound/interior.h"
#include "cost/bound/relaxation_state.h"
#include "linalg/symmetric.h"

enum { MOST_ROUNDS = 8 };
static const double interior_tolerance = 5e-8, warm_distance = 0.3, negligible_shortfall = 2e-6;
/* How far the true cost may exceed the bound, and the inequality be broken, by round-off. */
static const double cost_slack = 2e-7, excess_slack = 1e-8;

static outcome solve_by_interior_point(const program *task, const solve_settings *settings,
                                       const solution *start, solution *result)
{
    interior *solver = interior_create(task);
    if (!solver)
        return OUTCOME_NO_MEMORY;
    const outcome ending = interior_solve(solver, settings, start, warm_distance, result);
    interior_destroy(solver);
    return ending;
}

typedef struct {
    const program *task;
    matrix excess, K, factors;
    double *row_scales;
    h2_evaluator h2;
} inspection;

static bool inequality_holds(const inspection *check, point at, double slack)
{
    for (int v = 0; v < check->task->plant->vertices; v++) {
        program_excess(check->task, v, at, check->excess);
        matrix_scale(check->excess, -1.0);
        for (int i = 0; i < check->excess.rows; i++)
            AT(check->excess, i, i) += slack * check->row_scales[i];
        if (!cholesky_factor(check->excess))
            return false;
    }
    return true;
}

/* Scaling X and P by 1 + e keeps the gain and lowers the excess by e V. */
static bool make_feasible(const inspection *check, solution *result)
{
    if (inequality_holds(check, result->at, 0.0))
        return true;
    double applied = 1.0;
    for (int digits = 9; digits >= 5; digits--) {
        const double factor = (1.0 + pow(10.0, -digits)) / applied;
        matrix_scale(result->at.X, factor);
        matrix_scale(result->at.P, factor);
        applied *= factor;
        if (inequality_holds(check, result->at, 0.0)) {
            result->cost *= applied;
            return true;
        }
    }
    matrix_scale(result->at.X, 1.0 / applied);
    matrix_scale(result->at.P, 1.0 / applied);
    return inequality_holds(check, result->at, excess_slack);
}

/* With a singular V the inequality does not prove stability, and where it has no interior a tiny
 * violation can buy a much lower value. The true cost shows both. */
static bool is_real_bound(inspection *check, relaxed *answer)
{
    const lq_plant *plant = check->task->plant;
    program_row_scales(check->task, check->row_scales);
    if (!make_feasible(check, &answer->optimum) ||
        !point_gain(plant, answer->optimum.at, check->factors, check->K))
        return false;
    answer->h2_cost = 0.0;
    for (check->h2.vertex = 0; check->h2.vertex < plant->vertices; check->h2.vertex++)
        answer->h2_cost = fmax(answer->h2_cost, h2_cost(&check->h2, check->K));
    return answer->h2_cost <= answer->optimum.cost * (1.0 + cost_slack);
}

outcome relaxation_inspect(const program *task, relaxed *answer)
{
    const lq_plant *plant = task->plant;
    memory_pool pool = {0};
    inspection check = {task,
                        matrix_new(&pool, plant->n, plant->n),
                        matrix_new(&pool, plant->m, plant->n),
                        matrix_new(&pool, plant->n, plant->n),
                        POOL_ARRAY(&pool, double, plant->n),
                        h2_new(&pool, plant)};
    outcome ending = OUTCOME_NO_MEMORY;
    if (!pool.failed)
        ending = is_real_bound(&check, answer) ? OUTCOME_SOLVED : OUTCOME_NOT_FOUND;
    pool_release(&pool);
    return ending;
}

static void solve_whole(const relaxation *convex, relaxed *question, int threads,
                        const stop_token *stop)
{
    const program task = {.plant = &convex->view.plant,
                          .pattern = question->pattern,
                          .typical_cost = convex->task->lqr_cost};
    const solve_settings settings = {
        .tolerance = interior_tolerance,
        .cutoff = question->cutoff,
        .threads = threads,
        .stop = stop,
        .prices = question->without_prices ? (matrix){0} : question->prices,
        .candidates = convex->task->allowed,
        .rough_above = question->start ? question->rough_above : HUGE_VAL};
    solution *result = &question->optimum;
    result->lower_bound = -HUGE_VAL;
    result->iterations = 0;
    result->priced = false;
    question->shortfall = 0.0;

    outcome ending = OUTCOME_STOPPED;
    if (!stop_requested(stop))
        ending = solve_by_interior_point(&task, &settings, question->start, result);
    if (ending == OUTCOME_SOLVED)
        ending = relaxation_inspect(&task, question);
    else if (ending == OUTCOME_STALLED)
        ending = OUTCOME_NOT_FOUND;
    question->ending = ending;
    const bool unpriced =
        ending == OUTCOME_INFEASIBLE || (ending == OUTCOME_SOLVED && !result->priced);
    if (unpriced && !question->without_prices && !price_blocks(task.plant, question))
        question->ending = ending = OUTCOME_NO_MEMORY;
    question->bound =
        ending == OUTCOME_SOLVED || ending == OUTCOME_ESTIMATED ? result->cost : HUGE_VAL;
    question->lower_bound = fmin(result->lower_bound, question->bound);
}

static outcome solve_on_growing_set(const relaxation *convex, relaxed *part, growth set,
                                    int threads, const stop_token *stop)
{
    outcome ending = OUTCOME_RUNNING;
    for (int iterations = 0; ending == OUTCOME_RUNNING; iterations = part->optimum.iterations) {
        if (!growth_choose(convex, &set, part))
            return OUTCOME_NO_MEMORY;
        solve_whole(convex, part, threads, stop);
        if (part->ending == OUTCOME_STOPPED || part->ending == OUTCOME_NO_MEMORY)
            return part->ending;
        part->optimum.iterations += iterations;
        ending = growth_judge(convex, &set, part);
    }
    return ending;
}

static void solve_in_parts(const relaxation *convex, relaxed *question, relaxed *part, growth set,
                           int threads, const stop_token *stop)
{
    const outcome ending = solve_on_growing_set(convex, part, set, threads, stop);
    if (ending == OUTCOME_SOLVED) {
        pattern_copy(part->pattern, question->pattern);
        part->cutoff = question->cutoff;
        part->without_prices = question->without_prices;
        relaxed_copy(question, part, convex->view.plant.vertices);
    } else {
        question->bound = HUGE_VAL;
    }
    question->ending = ending;
    question->lower_bound = -HUGE_VAL;
}

/* A search needs the lower bound that only a whole solve gives. */
void dft_lq_solve(const relaxation *convex, relaxed *question, int threads, const stop_token *stop)
{
    const bool affordable = interior_affordable(&convex->view.plant, question->pattern);
    if (affordable && !question->without_prices) {
        solve_whole(convex, question, threads, stop);
        return;
    }
    memory_pool pool = {0};
    relaxed part = relaxed_new(&pool, convex->task);
    const growth set = {question->pattern, negligible_shortfall, MOST_ROUNDS, 0};
    if (pool.failed)
        question->ending = OUTCOME_NO_MEMORY;
    else if (growth_pays(convex, set, &part))
        solve_in_parts(convex, question, &part, set, threads, stop);
    else
        solve_whole(convex, question, threads, stop);
    pool_release(&pool);
}
