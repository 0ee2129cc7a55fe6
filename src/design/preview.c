/* A first answer for a new goal: a short search from what the solver's earlier runs found. It
 * stands in until the run has something better, and takes no part in the run's own search. */
#include "base/work.h"
#include "cost/bound/bound_cost.h"
#include "design/run.h"

static const struct {
    double share;      /* of a search's usual work */
    double dear_trial; /* from this work on, the known designs are taken as they are */
} constants = {0.04, 2.0 * WORK_SECOND};

static design_archive *known_designs(const slq_run *run)
{
    if (run->options.goal == SLQ_GOAL_PATTERN || !run->options.refine ||
        run->method->family != FAMILY_SPLITTING)
        return NULL;
    if (run->archive.objective.cost == SLQ_OBJECTIVE_BOUND)
        return &run->solver->known_bounds;
    return plan_searches_h2(run) ? &run->solver->known_costs : NULL;
}

void preview_remember(slq_run *run)
{
    design_archive *known = known_designs(run);
    if (!known)
        return;
    known->objective = (lq_objective){run->context.problem, run->archive.objective.cost, 0.0};
    for (int k = 0; k < run->archive.count; k++)
        archive_offer(known, run->archive.entries[k].best);
}

/* The bound's forecasts learn as they go, so the run's own cost function is left alone. */
static outcome improve_on_bound(slq_run *run)
{
    cost_function *cost = bound_cost_create(run->context.relaxation, run->threads, &run->stop);
    outcome ending = cost ? cost_solve_full(cost) : OUTCOME_NO_MEMORY;
    if (ending == OUTCOME_SOLVED && cost->trial_work < constants.dear_trial)
        ending = search_briefly(cost, &run->preview, goal_of(run), constants.share, NULL);
    cost_destroy(cost);
    return ending;
}

void preview_make(slq_run *run)
{
    const design_archive *known = known_designs(run);
    if (!known || known->count == 0)
        return;
    for (int k = 0; k < known->count; k++)
        archive_offer(&run->preview, known->entries[k].best);
    if (known != &run->solver->known_bounds)
        return;
    run->out_of_memory |= improve_on_bound(run) == OUTCOME_NO_MEMORY;
    if (!run->options.polish || run->context.problem->balanced.vertices > 1)
        return;
    candidate *incumbent = candidate_retain(run->incumbent);
    run->out_of_memory |= polish_archive(run, &run->preview, goal_of(run)) == OUTCOME_NO_MEMORY;
    candidate_assign(&run->incumbent, incumbent);
    candidate_release(incumbent);
}
