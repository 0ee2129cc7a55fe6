#include "cost/bound/warm_started_solver.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "cost/bound/interior.h"
#include "cost/bound/lagrangian.h"

static const struct {
    int least_products, products_alone, longest_pause;
    double warm_iterations;
} constants = {
    .warm_iterations = 4,  /* matrix-free work allowed, in interior iterations, */
    .least_products = 60,  /* or this many Hessian products if that is more */
    .products_alone = 600, /* its limit where the interior-point method is not affordable */
    .longest_pause = 32,   /* after failures in a row it is skipped for 0, 2, 8, 26, 32 solves */
};

struct warm_started_solver {
    const lq_sdp *sdp;
    lagrangian *lagrangian_solver;
    interior *interior_solver; /* made when it is first needed */
    bool interior_affordable;
    int most_products;
    int pause, next_pause;
    sdp_solution trial;
    double iteration_work, work_done;
    memory_pool pool;
};

warm_started_solver *warm_started_create(const lq_sdp *sdp)
{
    warm_started_solver *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    const lq_plant *plant = sdp->plant;
    solver->sdp = sdp;
    solver->trial = sdp_solution_new(&solver->pool, plant);
    solver->lagrangian_solver = lagrangian_new(&solver->pool, sdp);
    /* With P fixed, the unknowns are those of an empty pattern. */
    const slq_pattern sought =
        sdp->fixed_P.data ? pattern_new(&solver->pool, sdp->pattern.rows, sdp->pattern.cols)
                          : sdp->pattern;
    if (solver->pool.failed) {
        warm_started_destroy(solver);
        return NULL;
    }
    solver->interior_affordable = interior_affordable(plant, sought);
    solver->iteration_work = interior_iteration_work(plant, sought);
    const double break_even =
        constants.warm_iterations * solver->iteration_work / lagrangian_product_work(plant);
    solver->most_products = solver->interior_affordable
                                ? (int)fmax(constants.least_products, break_even)
                                : constants.products_alone;
    return solver;
}

void warm_started_destroy(warm_started_solver *solver)
{
    if (!solver)
        return;
    interior_destroy(solver->interior_solver);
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
    sdp_solution_copy(&solver->trial, start, solver->sdp->plant->vertices);
    const outcome ending = lagrangian_solve(solver->lagrangian_solver, settings,
                                            solver->most_products, &solver->trial);
    solver->work_done += solver->trial.iterations * lagrangian_product_work(solver->sdp->plant);
    if (!solver->interior_affordable)
        return ending == OUTCOME_ITERATION_LIMIT ? OUTCOME_SOLVED : ending;
    solver->pause = ending == OUTCOME_SOLVED ? 0 : solver->next_pause;
    solver->next_pause =
        ending == OUTCOME_SOLVED ? 0 : (int)fmin(3 * solver->pause + 2, constants.longest_pause);
    return ending;
}

static outcome solve_by_interior_point(warm_started_solver *solver, const sdp_settings *settings,
                                       const sdp_solution *start)
{
    if (!solver->interior_solver)
        solver->interior_solver = interior_create(solver->sdp);
    if (!solver->interior_solver)
        return OUTCOME_NO_MEMORY;
    /* The point's error can be sqrt(gap), so a tolerance t asks for the gap min(500 t^2, t / 2).
     * A loose gap is harmless: a point of the central path is the exact prox of a smoothed phi1. */
    sdp_settings tighter = *settings;
    tighter.tolerance = fmax(fmin(500 * settings->tolerance, 0.5) * settings->tolerance, 1e-9);
    const double distance = fmin(fmax(3.0 * settings->tolerance, 1e-4), 0.1);
    outcome ending =
        interior_solve(solver->interior_solver, &tighter, start, distance, &solver->trial);
    solver->work_done += (solver->trial.iterations + 0.5) * solver->iteration_work;
    if (ending == OUTCOME_STALLED) {
        ending = interior_solve(solver->interior_solver, &tighter, NULL, 1.0, &solver->trial);
        solver->work_done += solver->trial.iterations * solver->iteration_work;
    }
    return ending == OUTCOME_STALLED ? OUTCOME_SOLVED : ending;
}

outcome warm_started_solve(warm_started_solver *solver, const sdp_settings *settings,
                           sdp_solution *solution)
{
    outcome ending = solve_matrix_free(solver, settings, solution);
    if (ending != OUTCOME_SOLVED && ending != OUTCOME_STOPPED && solver->interior_affordable)
        ending = settings->matrix_free_only ? OUTCOME_ITERATION_LIMIT
                                            : solve_by_interior_point(solver, settings, solution);
    if (ending == OUTCOME_SOLVED)
        sdp_solution_copy(solution, &solver->trial, solver->sdp->plant->vertices);
    return ending;
}

double warm_started_work_done(const warm_started_solver *solver)
{
    return solver ? solver->work_done : 0.0;
}
