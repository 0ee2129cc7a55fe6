#include "cost/h2/h2_cost.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "base/work.h"
#include "cost/h2/dense_start.h"
#include "cost/h2/h2_phi1.h"
#include "cost/h2/h2_trial.h"

static const struct {
    double trial_evaluations, required_evaluations; /* of a typical trial; with requirements */
    int attempts;                                   /* on one pattern */
    double stabilising_work; /* after which no further start on all blocks is begun */
} constants = {4.0, 16.0, 28, 2.0 * WORK_SECOND};

static void destroy(cost_function *base)
{
    h2_cost *cost = (h2_cost *)base;
    for (int k = 0; k < MOST_WORKERS; k++)
        h2_solver_destroy(cost->workspaces[k].solver);
    pool_release(&cost->pool);
    free(cost);
}

/* A robust design takes long for a large polytope, which one vertex's LQR gain may serve too. */
static outcome find_dense(h2_cost *cost)
{
    h2_workspace *workspace = &cost->workspaces[0];
    h2_solver *solver = workspace->solver;
    const slq_pattern every_block = workspace->stabiliser.wide;
    pattern_fill(every_block, true);
    matrix_copy(cost->dense, cost->base.problem->lqr_gain);
    if (dense_start_is_needed(solver->plant))
        return dense_start_find(cost->base.problem, &workspace->stabiliser, cost->dense);
    if (solver->plant->vertices == 1 ||
        (solver->estimator.plant && h2_solver_start(solver, every_block, cost->dense)))
        return OUTCOME_SOLVED;
    double guarantee = INFINITY;
    const outcome ending =
        guarantee_design(solver->plant, solver->stop, cost->dense, solver->trial.X, &guarantee);
    if (is_interruption(ending))
        return ending;
    return ending == OUTCOME_INFEASIBLE ? OUTCOME_NOT_FOUND : OUTCOME_SOLVED;
}

static outcome prepare(cost_function *base)
{
    h2_cost *cost = (h2_cost *)base;
    if (cost->preparation == OUTCOME_RUNNING || is_interruption(cost->preparation))
        cost->preparation = find_dense(cost);
    return cost->preparation;
}

/* With every block allowed, LQR is the optimum of one plant. */
static outcome take_lqr(cost_function *cost)
{
    const lq_problem *problem = cost->problem;
    cost->full = candidate_create(problem, problem->allowed, SLQ_STAGE_LQR, SLQ_OBJECTIVE_H2);
    if (!cost->full)
        return OUTCOME_NO_MEMORY;
    matrix_copy(cost->full->K, problem->lqr_gain);
    cost->full->cost = cost->full->h2_cost = problem->lqr_cost;
    return OUTCOME_SOLVED;
}

static outcome solve_full(cost_function *cost)
{
    if (problem_allows_lqr(cost->problem))
        return take_lqr(cost);
    const lq_objective objective = {cost->problem, SLQ_OBJECTIVE_H2, 0.0};
    double work = 0.0;
    for (int attempt = ATTEMPT_STABILISED; attempt < cost->attempts; attempt++) {
        if (cost->full ? cost->full->violation == 0.0 || attempt > ATTEMPT_FROM_ZERO ||
                             work > constants.stabilising_work
                       : attempt > ATTEMPT_FROM_ZERO && work > constants.stabilising_work)
            break;
        trial request = trial_for(cost->problem->allowed, SLQ_STAGE_STABILISE);
        request.attempt = attempt;
        request.accuracy = ACCURACY_SEARCH;
        h2_trial_minimise(cost, 0, 1, &request);
        if (objective_estimate(&objective, request.result) <
            objective_estimate(&objective, cost->full))
            candidate_assign(&cost->full, request.result);
        candidate_release(request.result);
        work += request.work;
        if (is_interruption(request.ending))
            return request.ending;
    }
    return cost->full ? OUTCOME_SOLVED : OUTCOME_NOT_FOUND;
}

static bool open_workspace(h2_cost *cost, h2_workspace *workspace)
{
    const lq_problem *problem = cost->base.problem;
    workspace->solver =
        h2_solver_create(&problem->balanced, problem->stability_margin, cost->base.stop);
    if (!workspace->solver)
        return false;
    workspace->stabiliser = stabiliser_new(&cost->pool, workspace->solver, problem->typical_cost);
    workspace->model = quadratic_model_new(&cost->pool, problem, cost->base.stop);
    workspace->K = plant_gain_new(&cost->pool, &problem->balanced);
    return !cost->pool.failed;
}

cost_function *h2_cost_create(const lq_problem *problem, int threads, const stop_token *stop)
{
    static const cost_operations operations = {
        prepare, solve_full, h2_trial_minimise, h2_trial_load, NULL, h2_phi1_open, destroy};
    h2_cost *cost = calloc(1, sizeof *cost);
    if (!cost)
        return NULL;
    cost->base = (cost_function){
        .operations = &operations,
        .problem = problem,
        .stop = stop,
        .objective = SLQ_OBJECTIVE_H2,
        .threads = threads,
        .attempts = constants.attempts,
        .resolution = h2_resolution(&problem->balanced),
        .trial_work = (slq_requirements_any(&problem->require) ? constants.required_evaluations
                                                               : constants.trial_evaluations) *
                      h2_evaluation_work(&problem->balanced),
    };
    cost->base.stiff_trial_work =
        cost->base.trial_work *
        fmax(1.0, schur_work(problem->balanced.n) / closed_loop_work(&problem->balanced));
    cost->dense = plant_gain_new(&cost->pool, &problem->balanced);
    for (int k = 0; k < threads && k < MOST_WORKERS; k++)
        if (!open_workspace(cost, &cost->workspaces[k])) {
            destroy(&cost->base);
            return NULL;
        }
    pool_trim(&cost->pool);
    return &cost->base;
}
