#include "cost/bound/bound_cost.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "cost/bound/bound_forecast.h"

typedef struct {
    cost_function base;
    lq_relaxation *relaxation;
    calibration calibration;
    bound_forecast forecasts[MOST_WORKERS];
    dft_lq_result results[MOST_WORKERS];
    memory_pool pool;
} bound_cost;

candidate *bound_candidate_create(const lq_relaxation *relaxation, const dft_lq_result *result,
                                  slq_stage found_by)
{
    const lq_problem *problem = relaxation_problem(relaxation);
    candidate *design = candidate_create(problem, result->pattern, found_by, SLQ_OBJECTIVE_BOUND);
    if (!design)
        return NULL;
    const bool solved = result->ending == OUTCOME_SOLVED;
    const dft_lq_result copy = dft_lq_result_new(&design->pool, problem);
    design->solution = POOL_ARRAY(&design->pool, bound_solution, 1);
    if (design->pool.failed ||
        (solved && !relaxation_gain(relaxation, result, design->K, design->X))) {
        candidate_release(design);
        return NULL;
    }
    design->solution->result = copy;
    dft_lq_result_copy(&design->solution->result, result, problem->balanced.vertices);
    if (solved) {
        design->bound = result->bound;
        design->h2_cost = result->h2_cost;
        design->cost = design->X.data ? result->bound : result->h2_cost;
    }
    return design;
}

static outcome prepare(cost_function *base)
{
    (void)base;
    return OUTCOME_SOLVED;
}

static outcome solve_full(cost_function *base)
{
    lq_relaxation *relaxation = ((bound_cost *)base)->relaxation;
    outcome ending = OUTCOME_RUNNING;
    while (ending == OUTCOME_RUNNING)
        ending = relaxation_solve_full(relaxation, base->threads, base->stop);
    if (ending != OUTCOME_SOLVED)
        return ending;
    const dft_lq_result *full = relaxation_full_solution(relaxation);
    base->full = bound_candidate_create(relaxation, full, SLQ_STAGE_FULL);
    base->trial_work = base->stiff_trial_work = relaxation_work(relaxation, full->pattern);
    return base->full ? OUTCOME_SOLVED : OUTCOME_NO_MEMORY;
}

static void minimise(cost_function *base, int worker, int threads, trial *request)
{
    bound_cost *cost = (bound_cost *)base;
    dft_lq_result *result = &cost->results[worker];
    dft_lq_request solve = dft_lq_request_for(request->pattern);
    solve.cutoff = request->cutoff;
    solve.rough_above = request->rough_above;
    solve.start = request->start ? &request->start->solution->result.optimum : NULL;
    /* Nothing follows a given pattern that could use them. */
    solve.wants_reduced_costs = base->full != NULL;
    assert(solve.start || worker == 0);
    request->ending = relaxation_solve_one(cost->relaxation, solve, result, threads, base->stop);
    request->iterations = result->optimum.iterations;
    /* A cold solve may come from the cache, and its work must not depend on that. */
    request->work = solve.start ? relaxation_work_done(cost->relaxation, result)
                                : 0.5 * relaxation_work(cost->relaxation, request->pattern);
    if (request->ending != OUTCOME_SOLVED && request->ending != OUTCOME_ESTIMATED)
        return;
    request->estimate = result->bound;
    request->result = bound_candidate_create(cost->relaxation, result, request->stage);
    if (!request->result)
        request->ending = OUTCOME_NO_MEMORY;
}

static forecast *load(cost_function *base, int worker, const lq_objective *objective,
                      const candidate *design)
{
    bound_forecast *model = &((bound_cost *)base)->forecasts[worker];
    if (!design->solution)
        return NULL;
    bound_forecast_load(model, objective, &design->solution->result);
    return &model->forecast;
}

static void learn(cost_function *base, int block, const trial *request)
{
    calibration_learn(&((bound_cost *)base)->calibration, block, &request->start->solution->result,
                      request->result ? &request->result->solution->result : NULL);
}

static phi1_function *open_phi1(cost_function *base, coordinates system)
{
    return bound_phi1_open(((bound_cost *)base)->relaxation, system, base->threads, base->stop);
}

static void destroy(cost_function *base)
{
    pool_release(&((bound_cost *)base)->pool);
    free(base);
}

cost_function *bound_cost_create(lq_relaxation *relaxation, int threads, const stop_token *stop)
{
    static const cost_operations operations = {prepare, solve_full, minimise, load,
                                               learn,   open_phi1,  destroy};
    bound_cost *cost = calloc(1, sizeof *cost);
    if (!cost)
        return NULL;
    const lq_problem *problem = relaxation_problem(relaxation);
    cost->base = (cost_function){.operations = &operations,
                                 .problem = problem,
                                 .stop = stop,
                                 .objective = SLQ_OBJECTIVE_BOUND,
                                 .threads = threads,
                                 .attempts = 1};
    cost->relaxation = relaxation;
    cost->calibration = calibration_new(&cost->pool, problem->allowed);
    for (int k = 0; k < threads && k < MOST_WORKERS; k++) {
        cost->forecasts[k] = bound_forecast_new(&cost->pool, problem, &cost->calibration, stop);
        cost->results[k] = dft_lq_result_new(&cost->pool, problem);
    }
    if (cost->pool.failed) {
        destroy(&cost->base);
        return NULL;
    }
    return &cost->base;
}
