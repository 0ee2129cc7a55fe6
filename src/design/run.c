/* Steps the stages of the plan, keeps their records, and minds the time. */
#include "design/run.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/parallel.h"
#include "base/pattern.h"
#include "design/options.h"
#include "search/frontier.h"

/* From this many states, the threads go to BLAS; below it, to independent solves. */
enum { THREADED_BLAS_STATES = 160 };
static const double pulse_interval = 0.1;
/* The share of a time limit that is kept for the polish. */
static const double polish_share = 0.1;

static double seconds_of(const slq_run *run)
{
    return run->seconds_before_step + clock_seconds() - run->step_began;
}

static void heartbeat(void *context)
{
    slq_run *run = context;
    const double now = clock_seconds();
    if (now - run->last_pulse < pulse_interval)
        return;
    run->last_pulse = now;
    run->snapshot.seconds = seconds_of(run);
    run->given.heartbeat(&run->snapshot, run->given.heartbeat_context);
}

static void settle_options(slq_run *run)
{
    const slq_model_data *model = slq_model_get(run->solver->model);
    slq_options *given = &run->given;
    given->certify = given->certify || given->method == SLQ_METHOD_MISDP;
    given->threads = given->threads > 0 ? (int)fmin(given->threads, PARALLEL_MAX_THREADS)
                                        : parallel_core_count();
    given->threads = memory_limit_threads(run->solver->model, given);
    if (given->goal != SLQ_GOAL_GAMMA)
        given->gamma = given->goal == SLQ_GOAL_PATTERN ? 0.0 : (double)NAN;
    else if (isnan(given->gamma))
        given->gamma = model->gamma;
    run->gamma_automatic = isnan(given->gamma);
    run->work.options = *given;
    if (model->states >= THREADED_BLAS_STATES)
        run->work.options.threads = 1;
}

slq_code slq_run_create(slq_solver *solver, const slq_options *options, slq_run **created,
                        slq_error *error)
{
    slq_options defaults;
    slq_options_init(&defaults);
    options = options ? options : &defaults;
    *created = NULL;
    slq_code code = options_check(options, solver->model, error);
    if (code == SLQ_OK)
        code = memory_check(solver->model, options, error);
    slq_run *run = code == SLQ_OK ? calloc(1, sizeof *run) : NULL;
    if (!run)
        return code == SLQ_OK ? error_no_memory(error) : code;

    const slq_layout *layout = slq_model_get(solver->model)->layout;
    const int rows = slq_layout_groups(layout, SLQ_INPUTS);
    const int cols = slq_layout_groups(layout, SLQ_STATES);
    run->solver = solver;
    run->given = *options;
    run->method = method_entry_of(options->method);
    run->work = (job){.stop = &run->stop,
                      .proposed = pattern_new(&run->pool, rows, cols),
                      .lower_bound = NAN,
                      .snapshot = &run->snapshot,
                      .record = &run->record};
    run->snapshot.magnitude = matrix_new(&run->pool, rows, cols);
    if (run->pool.failed) {
        slq_run_destroy(run);
        return error_no_memory(error);
    }
    if (options->goal == SLQ_GOAL_PATTERN)
        pattern_copy(run->work.proposed, options->pattern);
    run->given.pattern = run->work.proposed;
    settle_options(run);
    run->snapshot.gamma = options->goal == SLQ_GOAL_GAMMA ? run->given.gamma : (double)NAN;
    run->stop = (stop_token){.cancel = options->cancel,
                             .heartbeat = options->heartbeat ? heartbeat : NULL,
                             .context = run};
    *created = run;
    return SLQ_OK;
}

void slq_run_destroy(slq_run *run)
{
    if (!run)
        return;
    if (run->active)
        run->active->destroy(run->active_state);
    deliver_release(run);
    frontier_destroy(run->work.found);
    slq_notes_destroy(run->notes);
    pool_release(&run->pool);
    free(run);
}

static void open_record(slq_run *run, slq_stage stage)
{
    run->record = (slq_stage_record){stage, SLQ_STATUS_CONVERGED,   0, -1, NAN, NAN,
                                     0.0,   SLQ_OBJECTIVE_AUTOMATIC};
    run->snapshot.stage = stage;
    run->snapshot.iteration = 0;
}

static void open_iteration(slq_run *run)
{
    slq_snapshot *shown = &run->snapshot;
    run->record.iterations = ++shown->iteration;
    shown->residual = shown->step = shown->off_diagonal = shown->coupling = NAN;
    shown->objective = shown->lower_bound = shown->eta = NAN;
}

/* A stage that runs for several values of gamma has one record, of its sums and its worst end. */
static void close_record(slq_run *run)
{
    const slq_stage_record *fresh = &run->record;
    for (int k = 0; k < run->record_count; k++) {
        slq_stage_record *old = &run->records[k];
        if (old->stage != fresh->stage)
            continue;
        *old = (slq_stage_record){old->stage,
                                  fresh->status > old->status ? fresh->status : old->status,
                                  old->iterations + fresh->iterations,
                                  -1,
                                  NAN,
                                  NAN,
                                  old->seconds + fresh->seconds,
                                  old->objective};
        return;
    }
    run->records[run->record_count++] = *fresh;
}

slq_status stopped_status(const slq_run *run)
{
    return slq_cancel_requested(run->stop.cancel) ? SLQ_STATUS_INTERRUPTED : SLQ_STATUS_TIME_LIMIT;
}

static slq_status status_of(const slq_run *run, outcome ending)
{
    switch (ending) {
    case OUTCOME_SOLVED:
        return SLQ_STATUS_CONVERGED;
    case OUTCOME_DIVERGED:
        return SLQ_STATUS_DIVERGED;
    case OUTCOME_ITERATION_LIMIT:
        return SLQ_STATUS_ITERATION_LIMIT;
    case OUTCOME_STOPPED:
        return stopped_status(run);
    default:
        return SLQ_STATUS_STALLED;
    }
}

static bool create_job(slq_run *run)
{
    const lq_problem *task = run->solver->task;
    job *work = &run->work;
    work->current = candidate_new(&run->pool, task);
    work->warm_P = matrix_new(&run->pool, task->balanced.m, task->balanced.n);
    if (run->given.goal != SLQ_GOAL_GAMMA && run->given.goal != SLQ_GOAL_PATTERN) {
        run->curve = POOL_ARRAY(&run->pool, verified_design, pattern_size(task->allowed) + 1);
        work->found = frontier_create(task);
        run->pool.failed = run->pool.failed || !work->found;
    }
    if (run->pool.failed || !notes_add_all(&run->notes, run->solver->warnings))
        return false;
    work->task = task;
    return true;
}

/* A time limit does not apply here: without LQR there would be nothing to give. */
static void prepare(slq_run *run)
{
    slq_solver *solver = run->solver;
    open_record(run, SLQ_STAGE_LQR);
    open_iteration(run);
    run->stop.deadline = 0.0;
    slq_code code = SLQ_OK;
    if (!solver->task) {
        slq_notes_destroy(solver->warnings);
        solver->warnings = NULL;
        code = problem_create(solver->model, &run->stop, &solver->task, &solver->warnings,
                              &run->failure);
    }
    if (code == SLQ_OK) {
        slq_matrix K = slq_matrix_create(solver->task->lqr_gain.rows, solver->task->lqr_gain.cols);
        if (K.data)
            problem_gain_to_model(solver->task, solver->task->lqr_gain, K);
        code = lqr_reference_init(&run->lqr, solver->model, K, &run->stop, &run->failure);
        slq_matrix_destroy(&K);
    }
    if (code == SLQ_ERROR_MEMORY || (code == SLQ_OK && !create_job(run))) {
        run->out_of_memory = true;
    } else if (code == SLQ_ERROR_CANCELLED) {
        run->status = SLQ_STATUS_INTERRUPTED;
        deliver_conclude(run);
    } else if (code != SLQ_OK) {
        run->outcome = SLQ_BAD_PLANT;
    } else {
        run->record.h2_cost = run->snapshot.objective = solver->task->lqr_cost;
        run->record.seconds = clock_seconds() - run->step_began;
        close_record(run);
        plan_begin(run);
        job_show_gain(&run->work, solver->task->lqr_gain);
    }
}

/* The design's status is that of the stage that sought its topology, or was cut short. */
static void take_status(slq_run *run, const stage_kind *kind)
{
    const slq_status status = run->record.status;
    const bool searched = kind->name == SLQ_STAGE_H2_SEARCH || kind->name == SLQ_STAGE_SWEEP;
    const bool is_method = kind == run->method->main || (kind->name == SLQ_STAGE_CERTIFY &&
                                                         run->given.method == SLQ_METHOD_MISDP);
    const bool decides = run->work.found ? searched : is_method || (searched && !run->method_ran);
    if (decides || ((is_method || status >= SLQ_STATUS_TIME_LIMIT) && status > run->status))
        run->status = status;
}

static void stop_early(slq_run *run)
{
    run->status = stopped_status(run);
    const bool polishing =
        run->status == SLQ_STATUS_TIME_LIMIT && !run->wrapping_up && plan_skip_to_polish(run);
    run->wrapping_up = true;
    if (!polishing)
        run->ahead.count = 0;
}

static void close_stage(slq_run *run, outcome ending)
{
    const stage_kind *kind = run->active;
    kind->destroy(run->active_state);
    run->active = NULL;
    run->record.status = status_of(run, ending);
    close_record(run);
    take_status(run, kind);
    if (ending == OUTCOME_NO_MEMORY)
        run->out_of_memory = true;
    else if (ending == OUTCOME_STOPPED)
        stop_early(run);
    else
        plan_after_stage(run, kind, ending);
    deliver_secure_current(run);
    while (run->ahead.count > 0 && !run->ahead.stages[0] && !run->out_of_memory) {
        plan_take(&run->ahead);
        plan_after_round(run);
    }
}

static void advance(slq_run *run)
{
    if (!run->active) {
        if (stop_requested(&run->stop)) {
            stop_early(run);
            return;
        }
        const stage_kind *kind = plan_take(&run->ahead);
        open_record(run, kind->name);
        run->active_state = kind->create(&run->work);
        run->out_of_memory = !run->active_state;
        if (run->out_of_memory)
            return;
        run->active = kind;
        run->method_ran =
            run->method_ran || kind == run->method->main || kind == run->method->warm_start;
    }
    outcome ending = OUTCOME_STOPPED;
    if (!stop_requested(&run->stop)) {
        open_iteration(run);
        ending = run->active->step(run->active_state);
    }
    run->record.seconds += clock_seconds() - run->step_began;
    if (ending != OUTCOME_RUNNING)
        close_stage(run, ending);
}

static void start_clock(slq_run *run)
{
    run->step_began = run->last_pulse = clock_seconds();
    run->stop.heartbeat_thread = pthread_self();
    if (isnan(run->given.time_limit))
        return;
    const bool reserving = run->given.polish && run->work.convex && !run->work.found &&
                           !run->wrapping_up && run->snapshot.stage != SLQ_STAGE_POLISH;
    const double allowed = run->given.time_limit * (reserving ? 1.0 - polish_share : 1.0);
    run->stop.deadline = fmax(run->step_began + allowed - run->seconds_before_step, 1e-9);
}

slq_code slq_run_step(slq_run *run, slq_outcome *state, slq_error *error)
{
    if (run->outcome == SLQ_RUNNING && !run->out_of_memory) {
        openblas_set_num_threads(run->given.threads / run->work.options.threads);
        start_clock(run);
        if (run->work.task)
            advance(run);
        else
            prepare(run);
        if (run->outcome == SLQ_RUNNING && !run->active && run->ahead.count == 0 &&
            !run->out_of_memory)
            deliver_conclude(run);
        run->snapshot.seconds = run->seconds_before_step = seconds_of(run);
    }
    *state = run->outcome;
    return run->out_of_memory ? error_no_memory(error) : SLQ_OK;
}

const slq_snapshot *slq_run_snapshot(const slq_run *run)
{
    return &run->snapshot;
}

const slq_notes *slq_run_notes(const slq_run *run)
{
    return run->notes;
}

const slq_error *slq_run_failure(const slq_run *run)
{
    return run->outcome == SLQ_RUNNING || run->outcome == SLQ_SOLVED ? NULL : &run->failure;
}

const slq_stage_record *slq_run_stage(const slq_run *run, int index)
{
    return index >= 0 && index < run->record_count ? &run->records[index] : NULL;
}

int slq_run_plan(const slq_run *run, slq_stage *stages, int capacity)
{
    int count = 0;
    if (run->outcome != SLQ_RUNNING)
        return 0;
    if (count < capacity && (run->active || !run->work.task))
        stages[count++] = run->active ? run->active->name : SLQ_STAGE_LQR;
    for (int k = 0; k < run->ahead.count && count < capacity; k++)
        if (run->ahead.stages[k])
            stages[count++] = run->ahead.stages[k]->name;
    return count;
}
