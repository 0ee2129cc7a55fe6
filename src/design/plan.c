/* Which stages a run takes, and what it does when one of them fails. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/pattern.h"
#include "design/run.h"
#include "method/methods.h"
#include "search/frontier.h"
#include "search/h2/stages.h"
#include "search/stages.h"

/* A bound this many times LQR's cost says nothing about the true cost. */
static const double absurd_ratio = 1e3;
static const double notable_shortfall = 1e-5;

void plan_append(plan *ahead, const stage_kind *kind)
{
    ahead->stages[ahead->count++] = kind;
}

const stage_kind *plan_take(plan *ahead)
{
    const stage_kind *first = ahead->stages[0];
    ahead->count--;
    for (int k = 0; k < ahead->count; k++)
        ahead->stages[k] = ahead->stages[k + 1];
    return first;
}

static bool uses_relaxation(const slq_run *run)
{
    if (run->given.goal == SLQ_GOAL_PATTERN)
        return run->given.objective != SLQ_OBJECTIVE_H2 || run->work.task->balanced.vertices > 1;
    if (run->given.method == SLQ_METHOD_AUTOMATIC)
        return run->given.objective != SLQ_OBJECTIVE_H2;
    return run->method->family != FAMILY_DIRECT;
}

static void append_bound_stages(slq_run *run)
{
    const slq_options *given = &run->given;
    const bool on_h2 = given->objective == SLQ_OBJECTIVE_H2;
    plan_append(&run->ahead, &dft_lq_stage);
    if (given->refine && !seeks_curve(run) && !on_h2)
        plan_append(&run->ahead, run->method->prices_norms ? &swap_stage : &refine_stage);
    if (given->certify)
        plan_append(&run->ahead, &certify_stage);
    if (given->polish)
        plan_append(&run->ahead, &polish_stage);
}

/* Without the polish, a method with a gain of its own keeps that gain, and so its topology. */
void plan_append_round(slq_run *run)
{
    const slq_options *given = &run->given;
    const method_entry *method = run->method;
    if (method->warm_start && !run->work.warm_started)
        plan_append(&run->ahead, method->warm_start);
    plan_append(&run->ahead, method->main);
    if (method->family == FAMILY_DIRECT && given->polish)
        plan_append(&run->ahead, &polish_stage);
    else if (method->family == FAMILY_SPLITTING || given->polish)
        append_bound_stages(run);
    if (given->objective == SLQ_OBJECTIVE_H2 && given->refine && given->polish &&
        !seeks_curve(run) && !method->prices_norms)
        plan_append(&run->ahead, &h2_search_stage);
    plan_append(&run->ahead, NULL);
}

static void settle_gamma(slq_run *run)
{
    if (run->gamma_automatic)
        set_gamma(run, automatic_gamma(run));
}

static void plan_on_h2(slq_run *run)
{
    run->ahead.count = 0;
    if (run->given.goal == SLQ_GOAL_PATTERN) {
        pattern_copy(run->work.current.pattern, run->work.proposed);
        plan_append(&run->ahead, &stabilise_stage);
        if (run->given.polish)
            plan_append(&run->ahead, &polish_stage);
        return;
    }
    settle_gamma(run);
    plan_append(&run->ahead, &h2_search_stage);
    if (!seeks_curve(run))
        plan_append(&run->ahead, NULL);
}

/* `answer` is NULL where the relaxation was not even tried. */
static void abandon_relaxation(slq_run *run, const dft_lq_result *answer)
{
    slq_error reason = explain_relaxation(run, answer);
    run->ahead.count = 0;
    run->work.convex = NULL;
    run->relaxation_failed = true;
    run->work.current.cost = HUGE_VAL;
    run->record.bound = answer && answer->ending == OUTCOME_SOLVED ? answer->bound : (double)NAN;
    if (!may_use_h2(run)) {
        run->failure = reason;
        run->outcome =
            answer && answer->ending == OUTCOME_INFEASIBLE ? SLQ_INFEASIBLE : SLQ_NOT_FOUND;
        return;
    }
    error_advise(&reason, "The search works on the true H2 cost instead (objective h2).");
    run_note(run, &reason);
    run->method = method_entry_of(SLQ_METHOD_AUTOMATIC);
    plan_on_h2(run);
}

bool plan_attach_relaxation(slq_run *run)
{
    slq_solver *solver = run->solver;
    if (!solver->convex)
        solver->convex = relaxation_create(solver->task);
    run->incumbent = dft_lq_result_new(&run->pool, solver->task);
    run->work.convex = solver->convex;
    run->work.incumbent = &run->incumbent;
    run->out_of_memory = !solver->convex || run->pool.failed;
    return !run->out_of_memory;
}

void plan_begin(slq_run *run)
{
    const lq_problem *task = run->work.task;
    const bool on_pattern = run->given.goal == SLQ_GOAL_PATTERN;
    if (!uses_relaxation(run) && (on_pattern || run->given.method == SLQ_METHOD_AUTOMATIC)) {
        plan_on_h2(run);
    } else if (!uses_relaxation(run)) {
        settle_gamma(run);
        plan_append_round(run);
    } else if (relaxation_too_large(task) ||
               (may_use_h2(run) && !on_pattern && relaxation_lacks_interior(task, task->allowed))) {
        abandon_relaxation(run, NULL);
    } else if (plan_attach_relaxation(run) && on_pattern) {
        plan_append(&run->ahead, &dft_lq_stage);
        if (run->given.polish)
            plan_append(&run->ahead, &polish_stage);
    } else {
        plan_append(&run->ahead, &full_stage);
        plan_append_round(run);
    }
}

static bool is_absurd(const slq_run *run, const dft_lq_result *answer)
{
    return may_use_h2(run) && run->work.task->balanced.vertices == 1 &&
           answer->bound > absurd_ratio * run->work.task->lqr_cost;
}

static void after_full(slq_run *run, outcome ending)
{
    const lq_problem *task = run->work.task;
    const dft_lq_result *widest = relaxation_full_solution(run->work.convex);
    if (ending != OUTCOME_SOLVED || is_absurd(run, widest)) {
        abandon_relaxation(run, widest);
        return;
    }
    settle_gamma(run);
    preview_make(run);
    if (!run->given.certify)
        return;
    const double floor = pattern_equal(widest->pattern, task->allowed) ? widest->lower_bound : 0.0;
    run->work.lower_bound = fmax(floor, task->lqr_cost) +
                            run->work.options.gamma * problem_link_cost(task, task->pinned);
}

static void note_denser_topology(slq_run *run)
{
    if (seeks_curve(run))
        return;
    slq_error note;
    error_set(&note, SLQ_OK, "Allow refinement and polish, or try a lower gamma or a smaller eta.",
              "DFT-LQ has no solution on the topology that %s found, so a denser one is kept",
              run->method->name);
    run_note(run, &note);
}

/* The automatic schedules end on the best topology whatever happens; a given step may not. */
static void note_unsettled(slq_run *run, outcome ending)
{
    if (isnan(run->given.eta) || seeks_curve(run) ||
        (ending != OUTCOME_STALLED && ending != OUTCOME_DIVERGED))
        return;
    slq_error note;
    error_set(
        &note, SLQ_OK, "Try a smaller eta, or leave it automatic.", "%s %s", run->method->name,
        ending == OUTCOME_DIVERGED ? "diverged" : "did not converge: it oscillates or is stuck");
    run_note(run, &note);
}

/* Whether a method was to give a gain of its own, and has none. */
static bool left_no_gain(const slq_run *run, const stage_kind *kind)
{
    return kind == run->method->main && run->method->family == FAMILY_SHRINKING &&
           !run->given.polish && isnan(run->record.bound);
}

static void after_failed_dft_lq(slq_run *run, outcome ending)
{
    if (run->given.goal == SLQ_GOAL_PATTERN) {
        run->incumbent.ending = ending;
        abandon_relaxation(run, &run->incumbent);
        return;
    }
    if (run->status == SLQ_STATUS_CONVERGED)
        run->status = SLQ_STATUS_STALLED;
    if (!run->given.refine)
        note_denser_topology(run);
}

static void admit_shortfall(slq_run *run)
{
    if (run->status == SLQ_STATUS_CONVERGED)
        run->status = SLQ_STATUS_ITERATION_LIMIT;
    slq_error note;
    error_set(&note, SLQ_OK, "Give a sparser pattern, or a gamma.",
              "the pattern is too large to solve whole: the bound holds, but the blocks that were "
              "left at zero might lower it by about %.2g %%",
              100.0 * run->incumbent.shortfall);
    run_note(run, &note);
}

/* A direct method can end on a gain that does not stabilise; its topology may still serve. */
static void insert_stabilising(slq_run *run)
{
    plan *ahead = &run->ahead;
    for (int k = ahead->count++; k > 0; k--)
        ahead->stages[k] = ahead->stages[k - 1];
    ahead->stages[0] = &stabilise_stage;
}

void plan_after_stage(slq_run *run, const stage_kind *kind, outcome ending)
{
    const bool polish_next = run->ahead.count > 0 && run->ahead.stages[0] == &polish_stage;
    if (kind == run->method->main)
        note_unsettled(run, ending);
    if (kind == &full_stage)
        after_full(run, ending);
    else if (kind == &dft_lq_stage && ending != OUTCOME_SOLVED)
        after_failed_dft_lq(run, ending);
    else if (left_no_gain(run, kind))
        note_denser_topology(run);
    else if (kind == &dft_lq_stage && run->incumbent.shortfall > notable_shortfall)
        admit_shortfall(run);
    else if (polish_next && !has_gain(run) && kind == &stabilise_stage)
        plan_take(&run->ahead);
    else if (polish_next && !has_gain(run))
        insert_stabilising(run);
    else if (kind == &fill_stage && may_use_h2(run) && run->ahead.count == 0 &&
             !frontier_answer(run->work.found, &run->given))
        plan_append(&run->ahead, &h2_search_stage);
}

bool plan_skip_to_polish(slq_run *run)
{
    bool found = false;
    for (int k = 0; k < run->ahead.count; k++)
        found = found || run->ahead.stages[k] == &polish_stage;
    run->ahead.count = 0;
    if (found && has_gain(run))
        plan_append(&run->ahead, &polish_stage);
    return run->ahead.count > 0;
}
