/* The polish: the least true cost on a design's own pattern. */
#include <math.h>

#include "design/run.h"

/* The pattern's credit and bound stay. So does the gain, where the polish found no better. */
static candidate *polished_version(const lq_problem *problem, candidate *design, candidate *result,
                                   bool guarded)
{
    if (!result)
        result = candidate_create(problem, design->pattern, design->found_by, design->objective);
    if (!result)
        return NULL;
    if (!(result->cost < (guarded ? HUGE_VAL : design->cost))) {
        result->violation = 0.0;
        matrix_copy(result->K, design->K);
        matrix_copy(result->X, design->X);
        result->cost = design->cost;
        result->h2_cost = design->h2_cost;
    }
    result->objective = design->objective;
    result->bound = design->bound;
    result->solution = design->solution;
    result->unpolished = candidate_retain(design);
    return result;
}

/* Tunes a gain that is below the floor again, with a limit on its sensitivity. */
static candidate *guarded_version(slq_run *run, candidate *design)
{
    trial request = trial_for(design->pattern, design->found_by);
    request.start = design;
    request.guarded = true;
    cost_minimise(run->h2_cost, &request, 1);
    return polished_version(run->context.problem, design, request.result, true);
}

/* A design below the floor leaves the archive, and is the answer only where there is no other. */
static void set_aside(slq_run *run, design_archive *archive, candidate *design)
{
    archive_entry *entry = archive_at(archive, design->blocks);
    const design_goal goal = goal_of(run);
    if (entry && entry->best == design)
        archive_remove(archive, entry);
    if ((goal.kind != SLQ_GOAL_BLOCKS || design->blocks <= goal.blocks) &&
        design->cost <= goal_greatest_cost(goal, run->context.problem) &&
        objective_prefers(&run->archive.objective, design, run->fragile))
        candidate_assign(&run->fragile, design);
}

/* Offers the result to the archive, and makes it the incumbent. False where memory ran out. */
static bool offer_polished(slq_run *run, design_archive *archive, candidate *design,
                           candidate *tuned)
{
    candidate *result = polished_version(run->context.problem, design, tuned, false);
    bool holds = result && describe_floor_holds(run, result);
    if (result && !holds) {
        candidate *guarded = guarded_version(run, design);
        holds = guarded && describe_floor_holds(run, guarded);
        if (holds)
            candidate_assign(&result, guarded);
        candidate_release(guarded);
    }
    if (!result)
        return false;
    archive_offer(archive, result);
    if (!holds)
        set_aside(run, archive, result);
    candidate_assign(&run->incumbent, result);
    candidate_release(result);
    return true;
}

static outcome polish_batch(slq_run *run, design_archive *archive, candidate **designs, int count)
{
    cost_function *cost = run_h2_cost(run);
    if (!cost)
        return OUTCOME_NO_MEMORY;
    trial requests[MOST_WORKERS];
    for (int k = 0; k < count; k++) {
        requests[k] = trial_for(designs[k]->pattern, designs[k]->found_by);
        requests[k].start = candidate_retain(designs[k]);
    }
    outcome ending = cost_minimise(cost, requests, count);
    const outcome first = requests[0].result ? requests[0].ending : OUTCOME_STALLED;
    for (int k = 0; k < count; k++) {
        if (!offer_polished(run, archive, designs[k], requests[k].result))
            ending = OUTCOME_NO_MEMORY;
        candidate_release(designs[k]);
    }
    if (ending == OUTCOME_RUNNING && count == 1) {
        run->record.iterations += requests[0].iterations;
        ending = first;
    }
    return ending;
}

/* Under a loss budget, the polish may bring the next sparser design within it. */
static bool is_read(const design_archive *archive, design_goal goal, const archive_entry *answer,
                    const archive_entry *entry)
{
    if (goal.kind == SLQ_GOAL_MAX_LOSS)
        return entry == answer ||
               entry + 1 == (answer ? answer : archive->entries + archive->count);
    return goal.kind == SLQ_GOAL_SWEEP || entry == answer;
}

outcome polish_archive(slq_run *run, design_archive *archive, design_goal goal)
{
    const archive_entry *answer = archive_answer(archive, goal);
    candidate *designs[MOST_WORKERS];
    int count = 0;
    for (int k = 0; k < archive->count && count < MOST_WORKERS; k++)
        if (!archive->entries[k].best->unpolished &&
            is_read(archive, goal, answer, &archive->entries[k]))
            designs[count++] = archive->entries[k].best;
    if (count == 0)
        return OUTCOME_SOLVED;
    const outcome ending = polish_batch(run, archive, designs, count);
    return is_interruption(ending) ? ending : OUTCOME_RUNNING;
}

static slq_stage polish_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_POLISH;
}

/* Before the stages that find it have run, the incumbent is not yet known. */
static bool wants_polish(const slq_run *run)
{
    const bool is_next = *run->plan == &polish_stage;
    return run->options.polish &&
           (!is_next || (run->incumbent && isfinite(run->incumbent->cost))) &&
           !(seeks_curve(run) && plan_searches_h2(run) &&
             run->context.problem->balanced.vertices == 1);
}

/* Where the answer falls below the floor, the next best takes its place and is polished in turn. */
static outcome polish_step(slq_run *run)
{
    const archive_entry *answer = archive_answer(&run->archive, goal_of(run));
    candidate *design = seeks_curve(run) || !answer ? run->incumbent : answer->best;
    const outcome ending = polish_batch(run, &run->archive, &design, 1);
    run_report(run, run->incumbent);
    answer = archive_answer(&run->archive, goal_of(run));
    const bool replaced = !seeks_curve(run) && answer && !answer->best->unpolished;
    return replaced && !is_interruption(ending) ? OUTCOME_RUNNING : ending;
}

const plan_entry polish_stage = {polish_name, wants_polish, polish_step, NULL};

static bool wants_curve_polish(const slq_run *run)
{
    return run->wrapping_up || run->searched_h2 || plan_searches_h2(run);
}

static outcome polish_curve_step(slq_run *run)
{
    const outcome ending = polish_archive(run, &run->archive, goal_of(run));
    const archive_entry *answer = archive_answer(&run->archive, goal_of(run));
    if (answer && run->options.goal != SLQ_GOAL_SWEEP)
        run_report(run, answer->best);
    return ending;
}

const plan_entry polish_curve_stage = {polish_name, wants_curve_polish, polish_curve_step, NULL};
