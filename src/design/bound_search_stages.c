/* The stages that change the topology on the bound: the refinement, the proof and the sweep. */
#include <math.h>

#include "cost/bound/bound_cost.h"
#include "design/searching.h"

static slq_stage refine_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_REFINE;
}

static bool wants_refining(const slq_run *run)
{
    return run->options.refine && run->options.objective != SLQ_OBJECTIVE_H2 &&
           (run->options.polish || run->method->family == FAMILY_SPLITTING);
}

/* Where gamma is not a price per block, the method's count stays, and blocks are only swapped. */
static outcome refine_step(slq_run *run)
{
    const bool swapping = run->method->prices_norms;
    design_archive *archive = swapping ? own_archive(run, SLQ_OBJECTIVE_BOUND) : &run->archive;
    const design_goal goal = {swapping ? SLQ_GOAL_BLOCKS : SLQ_GOAL_GAMMA, run->incumbent->blocks,
                              0};
    if (!run->stage.search) {
        const slq_pattern shape = run->incumbent->pattern;
        search_settings settings = search_settings_for(run->bound_cost, goal);
        settings.stage = SLQ_STAGE_REFINE;
        const bool is_sparse = run->incumbent->blocks <= 2 * (shape.rows + shape.cols);
        const outcome ending =
            begin_search(run, run->bound_cost, archive, settings, is_sparse && !swapping);
        if (ending != OUTCOME_RUNNING)
            return ending;
        local_search_seed(run->stage.search, run->incumbent);
        local_search_seed(run->stage.search, archive_answer(archive, goal)->best);
    }
    const outcome ending = local_search_step(run->stage.search);
    report_answer(run, archive, goal);
    if (swapping && archive_answer(archive, goal)->best != run->incumbent)
        run_adopt(run, archive_answer(archive, goal)->best);
    return ending;
}

const plan_entry refine_stage = {refine_name, wants_refining, refine_step, adopt_answer};

static slq_stage certify_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_CERTIFY;
}

static bool wants_certificate(const slq_run *run)
{
    return run->options.certify;
}

static outcome certify_step(slq_run *run)
{
    const branching_settings settings = {
        run->context.relaxation,         &run->archive, run->lower_bound,
        !isnan(run->options.time_limit), run->threads,  &run->stop};
    if (!run->stage.tree)
        run->stage.tree = branch_and_bound_create(&settings);
    if (!run->stage.tree)
        return OUTCOME_NO_MEMORY;
    const outcome ending = branch_and_bound_step(run->stage.tree, &run->lower_bound);
    const candidate *best = archive_answer(&run->archive, goal_of(run))->best;
    run_report(run, best);
    run->snapshot.lower_bound = run->lower_bound;
    run->snapshot.residual =
        1.0 - run->lower_bound / objective_value(&run->archive.objective, best);
    return ending;
}

static void after_certifying(slq_run *run, outcome ending)
{
    adopt_answer(run, ending);
    if (run->options.method == SLQ_METHOD_MISDP)
        run->method_status = run->record.status;
}

const plan_entry certify_stage = {certify_name, wants_certificate, certify_step, after_certifying};

static slq_stage sweep_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_SWEEP;
}

/* On one plant the search on the true cost does all that this one could. */
static bool wants_sweep(const slq_run *run)
{
    return run->options.refine &&
           (run->options.polish || run->method->family == FAMILY_SPLITTING) &&
           (!plan_searches_h2(run) || run->context.problem->balanced.vertices > 1);
}

/* The counts that gamma jumps over. The bound proposes them, and the true cost ranks them. */
static outcome sweep_step(slq_run *run)
{
    enum { SEARCHING, POLISHING };
    design_archive *archive = own_archive(run, SLQ_OBJECTIVE_BOUND);
    outcome ending = OUTCOME_RUNNING;
    if (!run->stage.search) {
        search_settings settings = search_settings_for(run->bound_cost, goal_of(run));
        settings.dense = run->bound_cost->full;
        ending = begin_search(run, run->bound_cost, archive, settings, false);
        for (int k = 0; k < run->archive.count && ending == OUTCOME_RUNNING; k++)
            if (run->archive.entries[k].best->solution)
                local_search_seed(run->stage.search, run->archive.entries[k].best);
    }
    if (ending == OUTCOME_RUNNING && run->stage.phase == SEARCHING) {
        ending = local_search_step(run->stage.search);
        run->stage.phase = ending == OUTCOME_SOLVED ? POLISHING : SEARCHING;
    }
    /* A loss budget steers the search by the polished costs. */
    const bool due = run->stage.phase == POLISHING || run->options.goal == SLQ_GOAL_MAX_LOSS;
    if (run->options.polish && due && !is_interruption(ending)) {
        const outcome polishing = polish_archive(run, archive, goal_of(run));
        ending = run->stage.phase == POLISHING || is_interruption(polishing) ? polishing : ending;
    }
    offer_all(&run->archive, archive);
    report_answer(run, archive, (design_goal){.kind = SLQ_GOAL_SWEEP});
    return ending;
}

static void after_sweep(slq_run *run, outcome ending)
{
    (void)ending;
    run->method_status = run->record.status;
}

const plan_entry sweep_stage = {sweep_name, wants_sweep, sweep_step, after_sweep};
