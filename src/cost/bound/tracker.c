#include "cost/bound/tracker.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "cost/bound/interior.h"
#include "cost/bound/lagrangian.h"

enum { LEAST_PRODUCTS = 60, PRODUCTS_WITHOUT_FALLBACK = 600, LONGEST_PAUSE = 32 };
static const double warm_iterations = 4.0;

struct tracker {
    const program *task;
    lagrangian *fast;
    interior *sure; /* made when it is first needed */
    bool sure_affordable;
    int most_products;
    /* After each failure in a row, the matrix-free solver sits out three times as many solves. */
    int pause, next_pause;
    solution trial;
    double iteration_work, work_done;
    memory_pool pool;
};

tracker *tracker_create(const program *task)
{
    tracker *follower = calloc(1, sizeof *follower);
    if (!follower)
        return NULL;
    const lq_plant *plant = task->plant;
    follower->task = task;
    follower->trial = solution_new(&follower->pool, plant);
    follower->fast = lagrangian_create(task);
    /* With P fixed, the unknowns are those of an empty pattern. */
    const slq_pattern sought =
        task->fixed_P.data ? pattern_new(&follower->pool, task->pattern.rows, task->pattern.cols)
                           : task->pattern;
    if (follower->pool.failed || !follower->fast) {
        tracker_destroy(follower);
        return NULL;
    }
    follower->sure_affordable = interior_affordable(plant, sought);
    follower->iteration_work = interior_iteration_work(plant, sought);
    const double break_even =
        warm_iterations * follower->iteration_work / lagrangian_product_work(plant);
    follower->most_products = follower->sure_affordable ? (int)fmax(LEAST_PRODUCTS, break_even)
                                                        : PRODUCTS_WITHOUT_FALLBACK;
    return follower;
}

void tracker_destroy(tracker *follower)
{
    if (!follower)
        return;
    lagrangian_destroy(follower->fast);
    interior_destroy(follower->sure);
    pool_release(&follower->pool);
    free(follower);
}

static outcome solve_matrix_free(tracker *follower, const solve_settings *settings,
                                 const solution *start)
{
    if (follower->pause > 0) {
        follower->pause--;
        return OUTCOME_NOT_FOUND;
    }
    solution_copy(&follower->trial, start, follower->task->plant->vertices);
    const outcome ending =
        lagrangian_solve(follower->fast, settings, follower->most_products, &follower->trial);
    follower->work_done +=
        follower->trial.iterations * lagrangian_product_work(follower->task->plant);
    if (!follower->sure_affordable)
        return ending == OUTCOME_ITERATION_LIMIT ? OUTCOME_SOLVED : ending;
    follower->pause = ending == OUTCOME_SOLVED ? 0 : follower->next_pause;
    follower->next_pause =
        ending == OUTCOME_SOLVED ? 0 : (int)fmin(3 * follower->pause + 2, LONGEST_PAUSE);
    return ending;
}

static outcome solve_by_interior_point(tracker *follower, const solve_settings *settings,
                                       const solution *start)
{
    if (!follower->sure)
        follower->sure = interior_create(follower->task);
    if (!follower->sure)
        return OUTCOME_NO_MEMORY;
    /* The error of the point can be as large as the root of the gap. Far from DR's end that does
     * not matter, because a point on the central path is the exact prox of a smoothed function. */
    solve_settings tighter = *settings;
    tighter.tolerance = fmax(fmin(500 * settings->tolerance, 0.5) * settings->tolerance, 1e-9);
    const double distance = fmin(fmax(3.0 * settings->tolerance, 1e-4), 0.1);
    outcome ending = interior_solve(follower->sure, &tighter, start, distance, &follower->trial);
    follower->work_done += (follower->trial.iterations + 0.5) * follower->iteration_work;
    if (ending == OUTCOME_STALLED) {
        ending = interior_solve(follower->sure, &tighter, NULL, 1.0, &follower->trial);
        follower->work_done += follower->trial.iterations * follower->iteration_work;
    }
    return ending == OUTCOME_STALLED ? OUTCOME_SOLVED : ending;
}

outcome tracker_solve(tracker *follower, const solve_settings *settings, solution *current)
{
    outcome ending = solve_matrix_free(follower, settings, current);
    if (ending != OUTCOME_SOLVED && ending != OUTCOME_STOPPED && follower->sure_affordable)
        ending = settings->matrix_free_only ? OUTCOME_ITERATION_LIMIT
                                            : solve_by_interior_point(follower, settings, current);
    if (ending == OUTCOME_SOLVED)
        solution_copy(current, &follower->trial, follower->task->plant->vertices);
    return ending;
}

double tracker_work_done(const tracker *follower)
{
    return follower ? follower->work_done : 0.0;
}
