/* Two designs to set beside a run's own: the paper's, and one from the true cost. */
#include <math.h>

#include "base/error.h"
#include "base/work.h"
#include "design/run.h"

static const struct {
    double share;      /* of a search's usual work */
    double dear_trial; /* from this work on, the user would wait too long for a mere hint */
    double clear_gain; /* as a share of true cost + gamma * link_cost */
} constants = {0.25, 0.05 * WORK_SECOND, 0.01};

/* As the run would describe it, but with this credit and only its first stages. */
static slq_code describe_apart(slq_run *run, const candidate *subject, const char *method,
                               slq_status status, int stages, slq_design **design, slq_error *error)
{
    slq_design *source = describe_verified(run, subject, NULL);
    if (!source)
        return run->out_of_memory
                   ? error_no_memory(error)
                   : error_set(error, SLQ_ERROR_NO_RESULT, "Use the run's own design.",
                               "the design did not pass verification");
    slq_design_data data = *slq_design_get(source);
    data.method = method;
    data.status = status;
    data.gamma = run->context.objective.gamma;
    data.stage_count = stages;
    const slq_code code = describe_finish(run, &data, design, error);
    slq_design_destroy(source);
    return code;
}

slq_code slq_run_paper_design(slq_run *run, slq_design **design, slq_error *error)
{
    *design = NULL;
    if (!run->paper)
        return error_set(error, SLQ_ERROR_NO_RESULT, "Give a gamma, on a plant that has a bound.",
                         "this run has no design from the paper's method");
    int stages = 0;
    while (stages < run->record_count && run->records[stages++].stage != SLQ_STAGE_DFT_LQ)
        ;
    return describe_apart(run, run->paper, run->method->name, run->method_status, stages, design,
                          error);
}

/* Leaves the answer in the archive. */
static outcome search_true_cost(slq_run *run, design_archive *archive, candidate *own)
{
    cost_function *cost = run_h2_cost(run);
    if (!cost)
        return OUTCOME_NO_MEMORY;
    outcome ending =
        cost->trial_work < constants.dear_trial ? cost_solve_full(cost) : OUTCOME_NOT_FOUND;
    archive_offer(archive, own);
    if (ending == OUTCOME_SOLVED)
        ending = search_briefly(cost, archive, goal_of(run), constants.share, cost->full);
    return ending;
}

slq_code slq_run_h2_alternative(slq_run *run, slq_design **design, slq_error *error)
{
    *design = NULL;
    const archive_entry *own = archive_answer(&run->archive, goal_of(run));
    design_archive archive = {.objective = run->archive.objective};
    archive.objective.cost = SLQ_OBJECTIVE_H2;
    outcome ending = OUTCOME_NOT_FOUND;
    if (own && run->outcome == SLQ_SOLVED && run->cut_short == SLQ_STATUS_CONVERGED &&
        run->options.goal == SLQ_GOAL_GAMMA && run->archive.objective.cost == SLQ_OBJECTIVE_BOUND &&
        !run->method->prices_norms)
        ending = search_true_cost(run, &archive, own->best);
    const archive_entry *other = archive_answer(&archive, goal_of(run));
    slq_code code = SLQ_OK;
    if (ending == OUTCOME_NO_MEMORY)
        code = error_no_memory(error);
    else if (ending == OUTCOME_SOLVED &&
             objective_value(&archive.objective, other->best) <
                 (1.0 - constants.clear_gain) * objective_value(&archive.objective, own->best))
        code =
            describe_apart(run, other->best, "h2-search", SLQ_STATUS_CONVERGED, 1, design, error);
    else
        code = error_set(error, SLQ_ERROR_NO_RESULT, "Use the run's own design.",
                         "no clearly better design was found on the true cost");
    archive_clear(&archive);
    return code;
}
