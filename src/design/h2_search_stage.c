/* The search on the true cost, whose greedy paths begin beside the method's stages. */
#include "base/pattern.h"
#include "design/searching.h"

static slq_stage h2_search_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_H2_SEARCH;
}

/* It also takes over where the bound has left a budget unmet. */
static bool wants_h2_search(const slq_run *run)
{
    return plan_searches_h2(run) ||
           (seeks_curve(run) && run->options.objective != SLQ_OBJECTIVE_BOUND &&
            run->record.stage == SLQ_STAGE_SWEEP && !run->stage_open &&
            !archive_answer(&run->archive, goal_of(run)));
}

/* Where the whole curve is quick to find, gamma, a budget and a sweep cannot then disagree. */
static bool shares_curve(const slq_run *run)
{
    return run->options.refine && has_quick_curve(run->h2_cost);
}

static bool prices_are_equal(const lq_problem *problem)
{
    for (int block = 1; block < pattern_size(problem->allowed); block++)
        if (problem->price.data[block] != problem->price.data[0])
            return false;
    return true;
}

/* The method's gain is the bound's, and has yet to be tuned to the true cost. */
static outcome retune_incumbent(slq_run *run)
{
    const candidate *incumbent = run->incumbent;
    if (!incumbent || incumbent->objective == SLQ_OBJECTIVE_H2 || incumbent->unpolished)
        return OUTCOME_RUNNING;
    trial request = trial_for(incumbent->pattern, incumbent->found_by);
    request.start = incumbent;
    request.accuracy = ACCURACY_SEARCH;
    const outcome ending = cost_minimise(run->h2_cost, &request, 1);
    archive_offer(&run->archive, request.result);
    candidate_release(request.result);
    return ending;
}

/* From the run's own designs. After the shared curve, only those that beat it are worth more work.
 */
static outcome begin_own_search(slq_run *run, bool after_curve)
{
    const design_archive *curve = &run->solver->curve;
    const bool from_scratch =
        !after_curve ||
        (run->options.goal == SLQ_GOAL_GAMMA && !prices_are_equal(run->context.problem)) ||
        (slq_requirements_any(&run->context.problem->require) &&
         !archive_answer(curve, goal_of(run)));
    search_settings settings = search_settings_for(run->h2_cost, goal_of(run));
    settings.dense = from_scratch ? run->h2_cost->full : NULL;
    settings.work *= !run->options.refine ? 0.0 : from_scratch ? 1.0 : 0.25;
    if (after_curve)
        offer_all(&run->archive, curve);
    outcome ending = OUTCOME_RUNNING;
    if (run->early_search && !after_curve) {
        run->stage.search = run->early_search;
    } else {
        local_search_destroy(run->early_search);
        ending = begin_search(run, run->h2_cost, &run->archive, settings,
                              from_scratch && run->options.refine);
    }
    run->early_search = NULL;
    for (int k = 0; k < run->archive.count && ending == OUTCOME_RUNNING; k++) {
        candidate *design = run->archive.entries[k].best;
        const archive_entry *known =
            after_curve ? archive_best_within(curve, design->blocks) : NULL;
        if (from_scratch || !known ||
            (!pattern_equal(known->best->pattern, design->pattern) &&
             design->cost < known->best->cost))
            local_search_seed(run->stage.search, design);
    }
    return ending;
}

static outcome begin_early_search(slq_run *run)
{
    cost_function *cost = run_h2_cost(run);
    outcome ending = cost ? cost_solve_full(cost) : OUTCOME_NO_MEMORY;
    if (ending != OUTCOME_SOLVED)
        return ending;
    search_settings settings = search_settings_for(cost, goal_of(run));
    settings.dense = cost->full;
    ending = solve_sparse_start(cost, &run->archive.objective, settings.stage, &settings.sparse);
    if (ending == OUTCOME_RUNNING)
        run->early_search = local_search_create(cost, &run->archive, &settings);
    candidate_release(settings.sparse);
    return ending == OUTCOME_RUNNING && !run->early_search ? OUTCOME_NO_MEMORY : ending;
}

/* Where LQR is no design for one plant, the method needs that solution first too. */
static bool has_quick_full_solution(const lq_problem *problem)
{
    return problem_allows_lqr(problem) ||
           (problem->balanced.vertices == 1 && !plant_reads_state(&problem->balanced));
}

/* Backward elimination needs nothing from the method, and gives a sparse design long before it. */
void search_early(slq_run *run)
{
    if (run->searched_h2 || !run->options.refine || !plan_searches_h2(run) ||
        *run->plan == &lower_order_stage || !has_quick_full_solution(run->context.problem) ||
        stop_requested(&run->stop) ||
        (seeks_curve(run) && run->options.method != SLQ_METHOD_AUTOMATIC))
        return;
    const double began = clock_seconds();
    outcome ending = run->early_search ? OUTCOME_RUNNING : begin_early_search(run);
    if (ending == OUTCOME_RUNNING)
        ending = local_search_step_paths(run->early_search);
    run->out_of_memory |= ending == OUTCOME_NO_MEMORY;
    run->early_seconds += clock_seconds() - began;
}

static outcome h2_search_step(slq_run *run)
{
    enum { BEGINNING, WHOLE_CURVE, OWN_GOAL };
    cost_function *cost = run_h2_cost(run);
    outcome ending = OUTCOME_RUNNING;
    if (run->stage.phase == BEGINNING) {
        ending = cost ? cost_prepare(cost) : OUTCOME_NO_MEMORY;
        if (ending != OUTCOME_SOLVED || is_interruption(ending = cost_solve_full(cost)) ||
            is_interruption(ending = retune_incumbent(run)))
            return ending;
        run->searched_h2 = true;
        run->record.seconds += run->early_seconds;
        run->early_seconds = 0.0;
        search_settings settings = search_settings_for(cost, (design_goal){.kind = SLQ_GOAL_SWEEP});
        settings.dense = cost->full;
        run->stage.phase =
            shares_curve(run) && run->solver->curve.count == 0 ? WHOLE_CURVE : OWN_GOAL;
        ending = run->stage.phase == OWN_GOAL
                     ? begin_own_search(run, shares_curve(run))
                     : begin_search(run, cost, own_archive(run, SLQ_OBJECTIVE_H2), settings, true);
    }
    if (ending == OUTCOME_RUNNING)
        ending = local_search_step(run->stage.search);
    if (run->stage.phase == WHOLE_CURVE) {
        /* The curve is shown as it grows, but only its last state may decide the result. */
        offer_all(is_interruption(ending) ? &run->archive : &run->preview, &run->stage.archive);
        if (ending == OUTCOME_SOLVED) {
            run->solver->curve.objective = run->stage.archive.objective;
            offer_all(&run->solver->curve, &run->stage.archive);
            run->stage.phase = OWN_GOAL;
            ending = begin_own_search(run, true);
        }
    }
    report_answer(run, run->stage.phase == WHOLE_CURVE ? &run->preview : &run->archive,
                  goal_of(run));
    return ending;
}

const plan_entry h2_search_stage = {h2_search_name, wants_h2_search, h2_search_step, adopt_answer};
