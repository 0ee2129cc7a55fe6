/* A first answer for a new gamma: a short walk from the topology that the solver's last run found.
 * It stands in until the run has something better, and takes no part in the search. */
#include <math.h>

#include "design/run.h"
#include "search/h2/stages.h"
#include "search/walk.h"

static const double effort = 0.04;
/* Where one solve is dearer than this, the topology is taken as it is. */
static const double dear_solve = 2e10;

static bool seeks_least_bound(const slq_run *run)
{
    const slq_options *given = &run->given;
    return run->work.convex && given->goal == SLQ_GOAL_GAMMA && given->refine &&
           given->objective != SLQ_OBJECTIVE_H2 && !run->method->prices_norms &&
           run->method->family == FAMILY_SPLITTING;
}

void preview_remember(slq_run *run)
{
    slq_solver *solver = run->solver;
    if (!seeks_least_bound(run) || run->incumbent.ending != OUTCOME_SOLVED)
        return;
    if (!solver->pool.blocks)
        solver->recent = dft_lq_result_new(&solver->pool, solver->task);
    if (!solver->pool.failed)
        dft_lq_result_copy(&solver->recent, &run->incumbent, solver->task->balanced.vertices);
}

static outcome walk_on(const job *work, dft_lq_result *recent)
{
    if (relaxation_work(work->convex, recent->pattern) > dear_solve)
        return OUTCOME_SOLVED;
    walk *search = walk_create(work);
    if (!search)
        return OUTCOME_NO_MEMORY;
    walk_begin(search, recent, ANY_COUNT, effort);
    outcome ending = OUTCOME_RUNNING;
    while (ending == OUTCOME_RUNNING)
        ending = walk_step(search);
    dft_lq_result_copy(recent, walk_best(search), work->task->balanced.vertices);
    walk_destroy(search);
    return ending;
}

void preview_make(slq_run *run)
{
    dft_lq_result *recent = &run->solver->recent;
    const job *work = &run->work;
    if (!seeks_least_bound(run) || run->solver->pool.failed || recent->ending != OUTCOME_SOLVED)
        return;
    outcome ending = walk_on(work, recent);
    memory_pool pool = {0};
    candidate subject = candidate_new(&pool, work->task);
    if (pool.failed || !job_candidate_from(work, recent, &subject))
        ending = OUTCOME_NO_MEMORY;
    if (ending == OUTCOME_SOLVED && run->given.polish && !subject.X.data)
        ending = polish_candidate(work, &subject);
    if (ending == OUTCOME_NO_MEMORY)
        run->out_of_memory = true;
    else
        run->preview = describe_verified(run, &subject, recent);
    pool_release(&pool);
}
