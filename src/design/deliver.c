/* Which of its verified designs a run gives, while it runs and when it ends. */
#include <math.h>

#include "base/error.h"
#include "base/pattern.h"
#include "design/run.h"
#include "result/design.h"
#include "search/frontier.h"

enum { CURVE_BATCH = 4 };

static bool is_cut_short(const slq_run *run)
{
    return run->status == SLQ_STATUS_TIME_LIMIT || run->status == SLQ_STATUS_INTERRUPTED;
}

void deliver_secure_current(slq_run *run)
{
    const candidate *current = &run->work.current;
    if (isinf(current->cost) || run->safe_improvements == run->snapshot.improvements)
        return;
    run->safe_improvements = run->snapshot.improvements;
    if (run->work.found) {
        if (!frontier_offer(&run->work, current))
            run->out_of_memory = true;
        return;
    }
    slq_design *design = describe_verified(run, current, &run->incumbent);
    if (design) {
        slq_design_destroy(run->safe);
        run->safe = design;
    }
}

static bool is_out_of_date(const verified_design *slot, const candidate *subject)
{
    return !slot->tried || slot->claimed_cost != subject->cost;
}

static const slq_design *curve_design(slq_run *run, int blocks)
{
    const candidate *subject = frontier_at(run->work.found, blocks);
    verified_design *slot = &run->curve[blocks];
    if (is_out_of_date(slot, subject)) {
        slq_design_destroy(slot->design);
        *slot = (verified_design){describe_verified(run, subject, &run->incumbent), subject->cost,
                                  true};
    }
    return slot->design;
}

static double objective_of(const slq_run *run, const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    return data->bound + run->work.options.gamma * data->link_cost;
}

/* A run that ends by itself gives its own result, which does not depend on earlier runs. */
static bool preview_is_ahead(const slq_run *run)
{
    const bool ended = run->ahead.count == 0 && !run->active && !is_cut_short(run);
    return run->preview && !ended &&
           (!run->safe ||
            job_prefers(&run->work, objective_of(run, run->preview), objective_of(run, run->safe)));
}

/* A candidate that fails verification leaves the frontier, and the next best answers. */
static const slq_design *best_design(slq_run *run)
{
    if (!run->work.task)
        return NULL;
    deliver_secure_current(run);
    if (!run->work.found)
        return preview_is_ahead(run) ? run->preview : run->safe;
    for (const candidate *answer; (answer = frontier_answer(run->work.found, &run->given));) {
        const int blocks = slq_pattern_count(answer->pattern);
        const slq_design *design = curve_design(run, blocks);
        if (design)
            return design;
        frontier_remove(run->work.found, blocks);
    }
    return NULL;
}

/* The same gain, with what is known of the run by now. */
static slq_code stamp(slq_run *run, const slq_design *source, slq_design **design, slq_error *error)
{
    slq_design_data data = *slq_design_get(source);
    data.status = run->outcome == SLQ_RUNNING ? SLQ_STATUS_INTERRUPTED : run->status;
    data.stage_count = run->record_count;
    if (run->given.goal == SLQ_GOAL_GAMMA)
        data.gamma = run->work.options.gamma;
    if (data.objective == SLQ_OBJECTIVE_BOUND && run->method_ran)
        data.method = run->method->name;
    const double value = data.bound + data.gamma * data.link_cost;
    if (!isnan(run->work.lower_bound) && !isnan(value)) {
        data.lower_bound = fmin(run->work.lower_bound, value);
        data.gap = (value - data.lower_bound) / value;
    }
    memory_pool pool = {0};
    slq_code code = run->outcome == SLQ_RUNNING
                        ? SLQ_OK
                        : design_add_robustness(&data, &run->lqr, NULL, &pool, error);
    if (code == SLQ_OK)
        code = design_create(&data, run->records, design, error);
    pool_release(&pool);
    return code;
}

static slq_code no_design(const slq_run *run, slq_error *error)
{
    if (run->out_of_memory)
        return error_no_memory(error);
    error_set(error, SLQ_ERROR_NO_RESULT, "Let the run go on.", "there is no design yet");
    if (error && slq_run_failure(run))
        *error = run->failure;
    return SLQ_ERROR_NO_RESULT;
}

slq_code slq_run_design(slq_run *run, slq_design **design, slq_error *error)
{
    *design = NULL;
    const slq_design *best = slq_run_failure(run) ? NULL : best_design(run);
    return best ? stamp(run, best, design, error) : no_design(run, error);
}

static slq_code offer_stamped(slq_run *run, const slq_design *source, slq_sweep *sweep,
                              slq_error *error)
{
    slq_design *design = NULL;
    slq_code code = stamp(run, source, &design, error);
    if (code == SLQ_OK)
        code = slq_sweep_offer(sweep, design, error);
    slq_design_destroy(design);
    return code;
}

static slq_code offer_curve(slq_run *run, slq_sweep *sweep, slq_error *error)
{
    slq_code code = SLQ_OK;
    double least_cost = HUGE_VAL;
    for (int blocks = 0; blocks <= pattern_size(run->work.proposed) && code == SLQ_OK; blocks++) {
        const candidate *subject = frontier_at(run->work.found, blocks);
        if (!subject || !frontier_saves(subject->cost, least_cost) || !curve_design(run, blocks))
            continue;
        least_cost = subject->cost;
        code = offer_stamped(run, run->curve[blocks].design, sweep, error);
    }
    return code;
}

slq_code slq_run_sweep(slq_run *run, slq_sweep **sweep, slq_error *error)
{
    *sweep = NULL;
    const slq_design *best = best_design(run);
    slq_code code = slq_sweep_create(sweep, error);
    if (code == SLQ_OK && run->work.found)
        code = offer_curve(run, *sweep, error);
    else if (code == SLQ_OK && best)
        code = offer_stamped(run, best, *sweep, error);
    if (code == SLQ_OK && (run->out_of_memory || slq_sweep_count(*sweep) == 0))
        code = no_design(run, error);
    if (code != SLQ_OK) {
        slq_sweep_destroy(*sweep);
        *sweep = NULL;
    }
    return code;
}

/* Stopped before any search had a gain, a run still has LQR's, where that obeys the links. */
static void fall_back_on_lqr(slq_run *run)
{
    job *work = &run->work;
    const lq_problem *task = work->task;
    if (!task || task->balanced.vertices > 1 || run->given.goal == SLQ_GOAL_PATTERN ||
        slq_pattern_count(task->allowed) < pattern_size(task->allowed))
        return;
    pattern_fill(work->current.pattern, true);
    matrix_copy(work->current.K, task->lqr_gain);
    work->current.cost = task->lqr_cost;
    work->current.origin = SLQ_OBJECTIVE_H2;
    run->snapshot.improvements++;
}

/* Designs that were made in passing may lack their relaxation. Those are solved side by side, and
 * then recalled one by one. */
static void complete_curve(slq_run *run)
{
    const job *work = &run->work;
    memory_pool pool = {0};
    dft_lq_result batch[CURVE_BATCH];
    dft_lq_request requests[CURVE_BATCH];
    for (int k = 0; k < CURVE_BATCH; k++) {
        batch[k] = dft_lq_result_new(&pool, work->task);
        requests[k] = dft_lq_request_for(batch[k].pattern);
        requests[k].wants_reduced_costs = false;
    }
    double least_cost = HUGE_VAL;
    for (int blocks = 0; blocks <= pattern_size(work->proposed) && !pool.failed;) {
        int count = 0;
        for (; count < CURVE_BATCH && blocks <= pattern_size(work->proposed); blocks++) {
            const candidate *subject = frontier_at(work->found, blocks);
            const slq_design *known = run->curve[blocks].design;
            if (known && isnan(slq_design_get(known)->bound))
                run->curve[blocks].tried = false;
            if (!subject || !frontier_saves(subject->cost, least_cost) ||
                run->given.goal != SLQ_GOAL_SWEEP)
                continue;
            least_cost = subject->cost;
            if (is_out_of_date(&run->curve[blocks], subject) &&
                bound_is_worth_solving(run, subject->pattern))
                pattern_copy(batch[count++].pattern, subject->pattern);
        }
        const outcome ending = relaxation_solve(work->convex, requests, batch, count,
                                                work->options.threads, work->stop);
        if (ending == OUTCOME_STOPPED)
            run->status = stopped_status(run);
        for (int k = 0; k < count; k++)
            curve_design(run, slq_pattern_count(batch[k].pattern));
    }
    run->out_of_memory = run->out_of_memory || pool.failed;
    pool_release(&pool);
}

/* A design from the true cost also reports its pattern's bound, where there is one. */
static bool owes_relaxation(const slq_run *run)
{
    const lq_problem *task = run->work.task;
    return task && !run->work.convex && !run->relaxation_failed && !relaxation_too_large(task) &&
           !relaxation_lacks_interior(task, task->allowed);
}

void deliver_conclude(slq_run *run)
{
    const bool cut_short = is_cut_short(run);
    if (!cut_short)
        preview_remember(run);
    if (!cut_short && owes_relaxation(run))
        plan_attach_relaxation(run);
    if (run->work.convex && !cut_short) {
        if (run->curve)
            complete_curve(run);
        if (run->safe && isnan(slq_design_get(run->safe)->bound))
            run->snapshot.improvements++;
    }
    if (cut_short && !best_design(run))
        fall_back_on_lqr(run);
    if (best_design(run)) {
        run->outcome = SLQ_SOLVED;
        return;
    }
    run->failure = explain_no_design(run);
    run->outcome = cut_short ? SLQ_STOPPED : SLQ_NOT_FOUND;
}

void deliver_release(slq_run *run)
{
    lqr_reference_release(&run->lqr);
    slq_design_destroy(run->safe);
    slq_design_destroy(run->preview);
    for (int blocks = 0; run->curve && blocks <= pattern_size(run->work.proposed); blocks++)
        slq_design_destroy(run->curve[blocks].design);
}
