/* From the solvers' candidates to designs in the model's terms. None leaves here unverified. */
#include <math.h>

#include "analysis/verify.h"
#include "base/error.h"
#include "base/pattern.h"
#include "design/run.h"
#include "result/design.h"
#include "search/frontier.h"

enum { CURVE_BATCH = 4 };

static const double search_accuracy = 1e-2;
/* For a bound that the search itself did not need: a few seconds. */
static const double most_extra_work = 1e11;

static bool is_cut_short(const slq_run *run)
{
    return run->status == SLQ_STATUS_TIME_LIMIT || run->status == SLQ_STATUS_INTERRUPTED;
}

static const char *method_of(const slq_run *run, const candidate *subject)
{
    const bool on_bound = subject->origin == SLQ_OBJECTIVE_BOUND;
    if (run->method_ran && (on_bound || run->given.method != SLQ_METHOD_AUTOMATIC))
        return run->method->name;
    return on_bound ? "dft-lq" : "h2-search";
}

static matrix gain_for_model(pool *memory, const problem *task, matrix K)
{
    const matrix result = matrix_new(memory, K.rows, K.cols);
    if (result.data)
        problem_gain_to_model(task, K, result);
    return result;
}

static matrix covariance_for_model(pool *memory, const problem *task, matrix X)
{
    const matrix result = matrix_new(memory, X.rows, X.cols);
    if (result.data)
        problem_covariance_to_model(task, X, result);
    return result;
}

static bool is_worth_solving(const slq_run *run, slq_pattern pattern)
{
    return relaxation_work(run->work.convex, pattern) <= most_extra_work;
}

/* Only the last step of a run waits for an optimum that is not yet known. */
static void add_relaxation(const slq_run *run, const relaxed *answer, pool *memory,
                           slq_design_data *data)
{
    const job *work = &run->work;
    const plant *system = &work->task->balanced;
    relaxed other = relaxed_new(memory, work->task);
    const matrix K = matrix_new(memory, system->m, system->n);
    const matrix X = matrix_new(memory, system->n, system->n);
    if (memory->failed)
        return;
    if (answer->ending != OUTCOME_SOLVED || !pattern_equal(answer->pattern, data->pattern)) {
        const watch no_time = {.deadline = 1e-9};
        pattern_copy(other.pattern, data->pattern);
        other.without_prices = true;
        const bool waiting = run->outcome == SLQ_RUNNING && run->ahead.count == 0 && !run->active &&
                             is_worth_solving(run, other.pattern);
        relaxation_solve(work->convex, &other, 1, work->options.threads,
                         waiting ? work->limit : &no_time);
        answer = &other;
    }
    if (answer->ending != OUTCOME_SOLVED)
        return;
    memory->failed = !relaxation_gain(work->convex, answer, K, X);
    data->bound = answer->bound;
    data->relaxation_K = gain_for_model(memory, work->task, K);
    data->relaxation_W1 = covariance_for_model(memory, work->task, X);
}

static slq_code describe(const slq_run *run, const candidate *subject, const relaxed *known,
                         pool *memory, slq_design_data *data)
{
    const problem *task = run->work.task;
    const slq_model_data *model = slq_model_get(run->solver->model);
    *data = design_data_blank();
    data->model_name = model->name;
    data->model_fingerprint = model->fingerprint;
    data->layout = model->layout;
    data->method = method_of(run, subject);
    data->objective = run->given.objective == SLQ_OBJECTIVE_H2 ? SLQ_OBJECTIVE_H2 : subject->origin;
    data->pattern = subject->pattern;
    data->blocks = slq_pattern_count(subject->pattern);
    data->link_cost = problem_link_cost(task, subject->pattern);
    data->K = gain_for_model(memory, task, subject->K);
    data->h2_cost = subject->cost;
    data->lqr_cost = task->lqr_cost;
    if (subject->X.data) {
        data->guarantee_cost = subject->cost;
        data->guarantee_X = covariance_for_model(memory, task, subject->X);
    }
    if (run->work.convex)
        add_relaxation(run, known, memory, data);
    if (memory->failed)
        return SLQ_ERROR_MEMORY;
    return subject->X.data || isnan(subject->cost)
               ? slq_h2_cost(run->solver->model, data->K, &data->h2_cost, NULL)
               : SLQ_OK;
}

static slq_design *verified_as_claimed(slq_run *run, const candidate *subject, const relaxed *known)
{
    pool memory = {0};
    slq_design_data data;
    slq_design *design = NULL;
    slq_notes *faults = NULL;
    slq_code code = describe(run, subject, known, &memory, &data);
    if (code == SLQ_OK)
        code = design_create(&data, NULL, &design, NULL);
    if (code == SLQ_OK)
        code = verify_design(run->solver->model, design, run->work.task->lqr_cost, &faults, NULL);
    run->out_of_memory = run->out_of_memory || code == SLQ_ERROR_MEMORY;
    if (slq_notes_count(faults) > 0)
        run->rejection = *slq_notes_get(faults, 0);
    if (code != SLQ_OK || slq_notes_count(faults) > 0) {
        slq_design_destroy(design);
        design = NULL;
    }
    slq_notes_destroy(faults);
    pool_release(&memory);
    return design;
}

/* On an ill-conditioned loop a search's cost is less
 * accurate than verification's, which then takes its place. */
slq_design *deliver_verified(slq_run *run, const candidate *subject, const relaxed *known)
{
    slq_design *design = verified_as_claimed(run, subject, known);
    if (design || subject->X.data || isnan(subject->cost))
        return design;
    candidate unpriced = *subject;
    unpriced.cost = NAN;
    design = verified_as_claimed(run, &unpriced, known);
    if (!design || fabs(slq_design_true_cost(design) / subject->cost - 1.0) <= search_accuracy)
        return design;
    slq_design_destroy(design);
    return NULL;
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
    slq_design *design = deliver_verified(run, current, &run->incumbent);
    if (design) {
        slq_design_destroy(run->safe);
        run->safe = design;
    }
}

static const slq_design *curve_design(slq_run *run, int blocks)
{
    const candidate *subject = frontier_at(run->work.found, blocks);
    verified_design *slot = &run->curve[blocks];
    if (slot->claimed_cost != subject->cost) {
        slq_design_destroy(slot->design);
        *slot = (verified_design){deliver_verified(run, subject, &run->incumbent), subject->cost};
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
static slq_code stamp(const slq_run *run, const slq_design *source, slq_design **design,
                      slq_error *error)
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
    return design_create(&data, run->records, design, error);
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

static slq_code offer_stamped(const slq_run *run, const slq_design *source, slq_sweep *sweep,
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
        if (!subject || subject->cost >= least_cost || !curve_design(run, blocks))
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
    const problem *task = work->task;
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
    pool memory = {0};
    relaxed batch[CURVE_BATCH];
    for (int k = 0; k < CURVE_BATCH; k++) {
        batch[k] = relaxed_new(&memory, work->task);
        batch[k].without_prices = true;
    }
    double least_cost = HUGE_VAL;
    for (int blocks = 0; blocks <= pattern_size(work->proposed) && !memory.failed;) {
        int count = 0;
        for (; count < CURVE_BATCH && blocks <= pattern_size(work->proposed); blocks++) {
            const candidate *subject = frontier_at(work->found, blocks);
            const slq_design *known = run->curve[blocks].design;
            if (known && isnan(slq_design_get(known)->bound))
                run->curve[blocks].claimed_cost = NAN;
            if (!subject || subject->cost >= least_cost || run->given.goal != SLQ_GOAL_SWEEP)
                continue;
            least_cost = subject->cost;
            if (run->curve[blocks].claimed_cost != subject->cost &&
                is_worth_solving(run, subject->pattern))
                pattern_copy(batch[count++].pattern, subject->pattern);
        }
        const outcome ending =
            relaxation_solve(work->convex, batch, count, work->options.threads, work->limit);
        if (ending == OUTCOME_STOPPED)
            run->status = stopped_status(run);
        for (int k = 0; k < count; k++)
            curve_design(run, slq_pattern_count(batch[k].pattern));
    }
    run->out_of_memory = run->out_of_memory || memory.failed;
    pool_release(&memory);
}

/* A design from the true cost also reports its pattern's bound, where there is one. */
static bool owes_relaxation(const slq_run *run)
{
    const problem *task = run->work.task;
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
    slq_design_destroy(run->safe);
    slq_design_destroy(run->preview);
    for (int blocks = 0; run->curve && blocks <= pattern_size(run->work.proposed); blocks++)
        slq_design_destroy(run->curve[blocks].design);
}
