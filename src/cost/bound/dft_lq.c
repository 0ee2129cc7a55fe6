/* One DFT-LQ problem: solve it, make sure that its answer is a real bound, and price the blocks. */
#include <math.h>

#include "analysis/closed_loop.h"
#include "base/pattern.h"
#include "cost/bound/interior.h"
#include "cost/bound/relaxation_state.h"
#include "linalg/symmetric.h"

enum { MOST_ROUNDS = 8 };
static const double interior_tolerance = 5e-8, warm_distance = 0.3, negligible_shortfall = 2e-6;
/* How far the true cost may exceed the bound, and the inequality be broken, by round-off. */
static const double cost_slack = 2e-7, excess_slack = 1e-8;

dft_lq_request dft_lq_request_for(slq_pattern pattern)
{
    return (dft_lq_request){.pattern = pattern,
                            .cutoff = HUGE_VAL,
                            .rough_above = HUGE_VAL,
                            .wants_reduced_costs = true};
}

dft_lq_result dft_lq_result_new(memory_pool *pool, const lq_problem *problem)
{
    const slq_pattern shape = problem->allowed;
    return (dft_lq_result){.pattern = pattern_new(pool, shape.rows, shape.cols),
                           .ending = OUTCOME_NOT_FOUND,
                           .bound = HUGE_VAL,
                           .optimum = sdp_solution_new(pool, &problem->balanced),
                           .reduced_costs = matrix_new(pool, shape.rows, shape.cols)};
}

void dft_lq_result_copy(dft_lq_result *target, const dft_lq_result *source, int vertices)
{
    pattern_copy(target->pattern, source->pattern);
    target->ending = source->ending;
    target->bound = source->bound;
    target->lower_bound = source->lower_bound;
    target->shortfall = source->shortfall;
    target->h2_cost = source->h2_cost;
    sdp_solution_copy(&target->optimum, &source->optimum, vertices);
    matrix_copy(target->reduced_costs, source->reduced_costs);
}

static outcome solve_by_interior_point(const lq_sdp *task, const sdp_settings *settings,
                                       const sdp_solution *start, sdp_solution *result)
{
    interior *solver = interior_create(task);
    if (!solver)
        return OUTCOME_NO_MEMORY;
    const outcome ending = interior_solve(solver, settings, start, warm_distance, result);
    interior_destroy(solver);
    return ending;
}

typedef struct {
    const lq_sdp *task;
    matrix excess, K, factors;
    double *row_scales;
    closed_loop h2;
} inspection;

static bool inequality_holds(const inspection *check, sdp_point at, double slack)
{
    for (int v = 0; v < check->task->plant->vertices; v++) {
        sdp_inequality(check->task, v, at, check->excess);
        matrix_scale(check->excess, -1.0);
        for (int i = 0; i < check->excess.rows; i++)
            AT(check->excess, i, i) += slack * check->row_scales[i];
        if (!cholesky_factor(check->excess))
            return false;
    }
    return true;
}

/* Scaling X and P by 1 + e keeps the gain and lowers the excess by e V. */
static bool make_feasible(const inspection *check, sdp_solution *result)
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
static bool is_real_bound(inspection *check, dft_lq_result *result)
{
    const lq_plant *plant = check->task->plant;
    sdp_row_scales(check->task, check->row_scales);
    if (!make_feasible(check, &result->optimum) ||
        !sdp_point_gain(plant, result->optimum.at, check->factors, check->K))
        return false;
    result->h2_cost = 0.0;
    for (check->h2.vertex = 0; check->h2.vertex < plant->vertices; check->h2.vertex++)
        result->h2_cost = fmax(result->h2_cost, closed_loop_cost(&check->h2, check->K));
    return result->h2_cost <= result->optimum.cost * (1.0 + cost_slack);
}

outcome dft_lq_verify(const lq_sdp *task, dft_lq_result *result)
{
    const lq_plant *plant = task->plant;
    memory_pool pool = {0};
    inspection check = {task,
                        matrix_new(&pool, plant->n, plant->n),
                        matrix_new(&pool, plant->m, plant->n),
                        matrix_new(&pool, plant->n, plant->n),
                        POOL_ARRAY(&pool, double, plant->n),
                        closed_loop_new(&pool, plant)};
    outcome ending = OUTCOME_NO_MEMORY;
    if (!pool.failed)
        ending = is_real_bound(&check, result) ? OUTCOME_SOLVED : OUTCOME_NOT_FOUND;
    pool_release(&pool);
    return ending;
}

static void solve_whole(const lq_relaxation *relaxation, const dft_lq_request *request,
                        dft_lq_result *question, int threads, const stop_token *stop)
{
    const lq_sdp task = {.plant = &relaxation->scaling.plant,
                         .pattern = question->pattern,
                         .typical_cost = relaxation->task->lqr_cost};
    const sdp_settings settings = {
        .tolerance = interior_tolerance,
        .cutoff = request->cutoff,
        .threads = threads,
        .stop = stop,
        .reduced_costs = !request->wants_reduced_costs ? (matrix){0} : question->reduced_costs,
        .candidates = relaxation->task->allowed,
        .rough_above = request->start ? request->rough_above : HUGE_VAL};
    sdp_solution *result = &question->optimum;
    result->lower_bound = -HUGE_VAL;
    result->iterations = 0;
    result->has_reduced_costs = false;
    question->shortfall = 0.0;

    outcome ending = OUTCOME_STOPPED;
    if (!stop_requested(stop))
        ending = solve_by_interior_point(&task, &settings, request->start, result);
    if (ending == OUTCOME_SOLVED)
        ending = dft_lq_verify(&task, question);
    else if (ending == OUTCOME_STALLED)
        ending = OUTCOME_NOT_FOUND;
    question->ending = ending;
    const bool unpriced =
        ending == OUTCOME_INFEASIBLE || (ending == OUTCOME_SOLVED && !result->has_reduced_costs);
    if (unpriced && request->wants_reduced_costs &&
        !first_order_reduced_costs(task.plant, question))
        question->ending = ending = OUTCOME_NO_MEMORY;
    question->bound =
        ending == OUTCOME_SOLVED || ending == OUTCOME_ESTIMATED ? result->cost : HUGE_VAL;
    question->lower_bound = fmin(result->lower_bound, question->bound);
}

static outcome solve_on_growing_set(const lq_relaxation *relaxation, dft_lq_result *part,
                                    working_set set, int threads, const stop_token *stop)
{
    outcome ending = OUTCOME_RUNNING;
    for (int iterations = 0; ending == OUTCOME_RUNNING; iterations = part->optimum.iterations) {
        if (!working_set_choose(relaxation, &set, part))
            return OUTCOME_NO_MEMORY;
        const dft_lq_request request = dft_lq_request_for(part->pattern);
        solve_whole(relaxation, &request, part, threads, stop);
        if (part->ending == OUTCOME_STOPPED || part->ending == OUTCOME_NO_MEMORY)
            return part->ending;
        part->optimum.iterations += iterations;
        ending = working_set_judge(relaxation, &set, part);
    }
    return ending;
}

static void solve_in_parts(const lq_relaxation *relaxation, dft_lq_result *question,
                           dft_lq_result *part, working_set set, int threads,
                           const stop_token *stop)
{
    const outcome ending = solve_on_growing_set(relaxation, part, set, threads, stop);
    if (ending == OUTCOME_SOLVED) {
        pattern_copy(part->pattern, question->pattern);
        dft_lq_result_copy(question, part, relaxation->scaling.plant.vertices);
    } else {
        question->bound = HUGE_VAL;
    }
    question->ending = ending;
    question->lower_bound = -HUGE_VAL;
}

/* A search needs the lower bound that only a whole solve gives. */
void dft_lq_solve(const lq_relaxation *relaxation, const dft_lq_request *request,
                  dft_lq_result *question, int threads, const stop_token *stop)
{
    const bool affordable = interior_affordable(&relaxation->scaling.plant, question->pattern);
    if (affordable && request->wants_reduced_costs) {
        solve_whole(relaxation, request, question, threads, stop);
        return;
    }
    memory_pool pool = {0};
    dft_lq_result part = dft_lq_result_new(&pool, relaxation->task);
    const working_set set = {question->pattern, negligible_shortfall, MOST_ROUNDS, 0};
    if (pool.failed)
        question->ending = OUTCOME_NO_MEMORY;
    else if (working_set_pays(relaxation, set, &part))
        solve_in_parts(relaxation, question, &part, set, threads, stop);
    else
        solve_whole(relaxation, request, question, threads, stop);
    pool_release(&pool);
}
