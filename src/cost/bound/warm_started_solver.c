#include "cost/bound/warm_started_solver.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "cost/bound/interior.h"
#include "cost/bound/lagrangian.h"

enum { LEAST_PRODUCTS = 60, PRODUCTS_WITHOUT_FALLBACK = 600, LONGEST_PAUSE = 32 };
static const double warm_iterations = 4.0;

struct warm_started_solver {
    const lq_sdp *task;
    lagrangian *fast;
    interior *sure; /* made when it is first needed */
    bool sure_affordable;
    int most_products;
    /* After each failure in a row, the matrix-free solver sits out three times as many solves. */
    int pause, next_pause;
    sdp_solution trial;
    double iteration_work, work_done;
    memory_pool pool;
};

warm_started_solver *warm_started_create(const lq_sdp *task)
{
    warm_started_solver *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    const lq_plant *plant = task->plant;
    solver->task = task;
    solver->trial = sdp_solution_new(&solver->pool, plant);
    solver->fast = lagrangian_create(task);
    /* With P fixed, the unknowns are those of an empty pattern. */
    const slq_pattern sought =
        task->fixed_P.data ? pattern_new(&solver->pool, task->pattern.rows, task->pattern.cols)
                           : task->pattern;
    if (solver->pool.failed || !solver->fast) {
        warm_started_destroy(solver);
        return NULL;
    }
    solver->sure_affordable = interior_affordable(plant, sought);
    solver->iteration_work = interior_iteration_work(plant, sought);
    const double break_even =
        warm_iterations * solver->iteration_work / lagrangian_product_work(plant);
    solver->most_products =
        solver->sure_affordable ? (int)fmax(LEAST_PRODUCTS, break_even) : PRODUCTS_WITHOUT_FALLBACK;
    return solver;
}

void warm_started_destroy(warm_started_solver *solver)
{
    if (!solver)
        return;
    lagrangian_destroy(solver->fast);
    interior_destroy(solver->sure);
    pool_release(&solver->pool);
    free(solver);
}

static outcome solve_matrix_free(warm_started_solver *solver, const sdp_settings *settings,
                                 const sdp_solution *start)
{
    if (solver->pause > 0) {
        solver->pause--;
        return OUTCOME_NOT_FOUND;
    }
    sdp_solution_copy(&solver->trial, start, solver->task->plant->vertices);
    const outcome ending =
        lagrangian_solve(solver->fast, settings, solver->most_products, &solver->trial);
    solver->work_done += solver->trial.iterations * lagrangian_product_work(solver->task->plant);
    if (!solver->sure_affordable)
        return ending == OUTCOME_ITERATION_LIMIT ? OUTCOME_SOLVED : ending;
    solver->pause = ending == OUTCOME_SOLVED ? 0 : solver->next_pause;
    solver->next_pause =
        ending == OUTCOME_SOLVED ? 0 : (int)fmin(3 * solver->pause + 2, LONGEST_PAUSE);
    return ending;
}

static outcome solve_by_interior_point(warm_started_solver *solver, const sdp_settings *settings,
                                       const sdp_solution *start)
{
    if (!solver->sure)
        solver->sure = interior_create(solver->task);
    if (!solver->sure)
        return OUTCOME_NO_MEMORY;
    /* The error of the point can be as large as the root of the gap. Far from DR's end that does
     * not matter, because a point on the central path is the exact prox of a smoothed function. */
    sdp_settings tighter = *settings;
    tighter.tolerance = fmax(fmin(500 * settings->tolerance, 0.5) * settings->tolerance, 1e-9);
    const double distance = fmin(fmax(3.0 * settings->tolerance, 1e-4), 0.1);
    outcome ending = interior_solve(solver->sure, &tighter, start, distance, &solver->trial);
    solver->work_done += (solver->trial.iterations + 0.5) * solver->iteration_work;
    if (ending == OUTCOME_STALLED) {
        ending = interior_solve(solver->sure, &tighter, NULL, 1.0, &solver->trial);
        solver->work_done += solver->trial.iterations * solver->iteration_work;
    }
    return ending == OUTCOME_STALLED ? OUTCOME_SOLVED : ending;
}

outcome warm_started_solve(warm_started_solver *solver, const sdp_settings *settings,
                           sdp_solution *current)
{
    outcome ending = solve_matrix_free(solver, settings, current);
    if (ending != OUTCOME_SOLVED && ending != OUTCOME_STOPPED && solver->sure_affordable)
        ending = settings->matrix_free_only ? OUTCOME_ITERATION_LIMIT
                                            : solve_by_interior_point(solver, settings, current);
    if (ending == OUTCOME_SOLVED)
        sdp_solution_copy(current, &solver->trial, solver->task->plant->vertices);
    return ending;
}

double warm_started_work_done(const warm_started_solver *solver)
{
    return solver ? solver->work_done : 0.0;
}
