/* Steps the stages of the plan, keeps their records, and minds the time. */
#include "design/run.h"

#include <assert.h>
#include <cblas.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/parallel.h"
#include "base/pattern.h"
#include "cost/h2/h2_cost.h"
#include "design/options.h"

static const struct {
    double heartbeat_seconds;
    double polish_share; /* of a time limit, kept for the polish */
} constants = {0.1, 0.1};

static double seconds_of(const slq_run *run)
{
    return run->seconds_before_step + clock_seconds() - run->step_began;
}

static void heartbeat(void *context)
{
    slq_run *run = context;
    const double now = clock_seconds();
    if (now - run->last_heartbeat < constants.heartbeat_seconds)
        return;
    run->last_heartbeat = now;
    run->snapshot.seconds = seconds_of(run);
    run->options.heartbeat(&run->snapshot, run->options.heartbeat_context);
}

slq_code slq_run_create(slq_solver *solver, const slq_options *given, slq_run **created,
                        slq_error *error)
{
    slq_options options;
    *created = NULL;
    slq_code code = options_settle(given, solver->model, &options, error);
    slq_run *run = code == SLQ_OK ? calloc(1, sizeof *run) : NULL;
    if (!run)
        return code == SLQ_OK ? error_no_memory(error) : code;

    const slq_model_data *model = slq_model_get(solver->model);
    const int rows = slq_layout_groups(model->layout, SLQ_INPUTS);
    const int cols = slq_layout_groups(model->layout, SLQ_MEASUREMENTS);
    run->solver = solver;
    run->options = options;
    run->method = method_entry_of(options.method);
    run->threads = model->states >= LARGE_STATES ? 1 : options.threads;
    run->lower_bound = NAN;
    run->archive.nearest_blocks = options.goal == SLQ_GOAL_BLOCKS ? options.blocks : INT_MAX;
    run->context = (run_context){.options = &run->options,
                                 .stop = &run->stop,
                                 .proposed = pattern_new(&run->pool, rows, cols),
                                 .snapshot = &run->snapshot,
                                 .record = &run->record};
    run->snapshot.magnitude = matrix_new(&run->pool, rows, cols);
    if (run->pool.failed) {
        slq_run_destroy(run);
        return error_no_memory(error);
    }
    if (options.goal == SLQ_GOAL_PATTERN)
        pattern_copy(run->context.proposed, options.pattern);
    run->options.pattern = run->context.proposed;
    run->gamma_automatic = isnan(options.gamma);
    run_set_gamma(run, options.gamma);
    run->snapshot.gamma = options.goal == SLQ_GOAL_GAMMA ? options.gamma : (double)NAN;
    run->stop = (stop_token){.cancel = options.cancel,
                             .heartbeat = options.heartbeat ? heartbeat : NULL,
                             .context = run};
    *created = run;
    return SLQ_OK;
}

static void release_stage(slq_run *run)
{
    if (run->stage.method)
        run->stage.method->destroy(run->stage.method_state);
    local_search_destroy(run->stage.search);
    branch_and_bound_destroy(run->stage.tree);
    slq_run_destroy(run->stage.lower_order);
    run->out_of_memory |= run->stage.archive.out_of_memory;
    archive_clear(&run->stage.archive);
    run->stage = (stage_state){0};
    run->stage_open = false;
}

void slq_run_destroy(slq_run *run)
{
    if (!run)
        return;
    release_stage(run);
    local_search_destroy(run->early_search);
    archive_clear(&run->archive);
    archive_clear(&run->preview);
    candidate_release(run->context.result);
    candidate_release(run->incumbent);
    candidate_release(run->paper);
    candidate_release(run->fragile);
    cost_destroy(run->bound_cost);
    cost_destroy(run->h2_cost);
    slq_notes_destroy(run->notes);
    pool_release(&run->pool);
    free(run);
}

cost_function *run_h2_cost(slq_run *run)
{
    if (!run->h2_cost)
        run->h2_cost = h2_cost_create(run->solver->problem, run->threads, &run->stop);
    run->out_of_memory |= !run->h2_cost;
    return run->h2_cost;
}

lq_relaxation *run_relaxation(slq_run *run)
{
    if (!run->solver->relaxation)
        run->solver->relaxation = relaxation_create(run->solver->problem);
    run->out_of_memory |= !run->solver->relaxation;
    return run->solver->relaxation;
}

void run_report(slq_run *run, const candidate *design)
{
    lq_objective objective = run->archive.objective;
    objective.cost = run->record.objective;
    context_show(&run->context, design->K);
    context_record(&run->context, design);
    run->snapshot.objective = objective_value(&objective, design);
}

slq_status stopped_status(const slq_run *run)
{
    return slq_cancel_requested(run->stop.cancel) ? SLQ_STATUS_INTERRUPTED : SLQ_STATUS_TIME_LIMIT;
}

slq_status worse_status(slq_status first, slq_status second)
{
    static const slq_status worst_first[] = {SLQ_STATUS_INTERRUPTED, SLQ_STATUS_TIME_LIMIT,
                                             SLQ_STATUS_ITERATION_LIMIT, SLQ_STATUS_DIVERGED,
                                             SLQ_STATUS_STALLED};
    for (size_t k = 0; k < sizeof worst_first / sizeof worst_first[0]; k++)
        if (first == worst_first[k] || second == worst_first[k])
            return worst_first[k];
    return SLQ_STATUS_CONVERGED;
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

static void open_record(slq_run *run, slq_stage stage)
{
    const bool tunes = stage == SLQ_STAGE_H2_SEARCH || stage == SLQ_STAGE_POLISH;
    const slq_objective cost = tunes ? SLQ_OBJECTIVE_H2 : run->context.objective.cost;
    run->record = (slq_stage_record){stage, SLQ_STATUS_CONVERGED, 0, -1, NAN, NAN, 0.0, cost};
    run->snapshot.stage = stage;
    run->snapshot.cost = cost;
    run->snapshot.iteration = 0;
}

static void open_iteration(slq_run *run)
{
    slq_snapshot *snapshot = &run->snapshot;
    snapshot->iteration = ++run->record.iterations;
    snapshot->residual = snapshot->step = snapshot->off_diagonal = snapshot->coupling = NAN;
    snapshot->objective = snapshot->lower_bound = snapshot->eta = NAN;
    snapshot->jumped = false;
}

/* A stage that runs more than once has one record, of its sums and its worst end. */
static void close_record(slq_run *run)
{
    const slq_stage_record *fresh = &run->record;
    for (int k = 0; k < run->record_count; k++) {
        slq_stage_record *old = &run->records[k];
        if (old->stage != fresh->stage)
            continue;
        old->status = worse_status(old->status, fresh->status);
        old->iterations += fresh->iterations;
        old->seconds += fresh->seconds;
        old->blocks = -1;
        old->bound = old->h2_cost = NAN;
        return;
    }
    assert(run->record_count < MOST_RECORDS);
    run->records[run->record_count++] = *fresh;
}

static void begin_work(slq_run *run)
{
    const lq_problem *problem = run->solver->problem;
    run->context.warm_start = plant_gain_new(&run->pool, &problem->balanced);
    if (run->pool.failed || !notes_add_all(&run->notes, run->solver->warnings)) {
        run->out_of_memory = true;
        return;
    }
    run->context.problem = run->context.objective.problem = problem;
    run->archive.objective.problem = problem;
    run->record.h2_cost = run->snapshot.objective = problem->lqr_cost;
    run->record.seconds = clock_seconds() - run->step_began;
    close_record(run);
    context_show(&run->context, problem->lqr_gain);
    if (requirements_are_impossible(run, &run->failure)) {
        run->outcome = SLQ_BAD_PLANT;
        return;
    }
    plan_begin(run);
    if (run->archive.objective.cost == SLQ_OBJECTIVE_H2 && !run->out_of_memory) {
        if (plan_searches_h2(run) && !seeks_curve(run))
            run_settle_gamma(run);
        preview_make(run);
    }
}

/* A time limit does not apply here: without LQR there would be nothing to give. */
static void prepare(slq_run *run)
{
    open_record(run, SLQ_STAGE_LQR);
    open_iteration(run);
    const double deadline = run->stop.deadline;
    run->stop.deadline = 0.0;
    const slq_code code =
        run->solver->problem ? SLQ_OK : solver_prepare(run->solver, &run->stop, &run->failure);
    if (code == SLQ_OK) {
        begin_work(run);
        run->stop.deadline = deadline;
    } else if (code == SLQ_ERROR_MEMORY) {
        run->out_of_memory = true;
    } else if (code == SLQ_ERROR_CANCELLED) {
        run->cut_short = SLQ_STATUS_INTERRUPTED;
        deliver_conclude(run);
    } else {
        run->outcome = SLQ_BAD_PLANT;
    }
}

static void stop_early(slq_run *run)
{
    run->cut_short = stopped_status(run);
    plan_wrap_up(run, run->cut_short == SLQ_STATUS_TIME_LIMIT && !run->wrapping_up &&
                          run->archive.count > 0 && run->snapshot.stage != SLQ_STAGE_POLISH);
    run->wrapping_up = true;
}

static void advance(slq_run *run)
{
    const plan_entry *entry = *run->plan;
    const bool stopped = stop_requested(&run->stop);
    if (stopped && !run->stage_open) {
        stop_early(run);
        return;
    }
    if (!run->stage_open)
        open_record(run, entry->name(run));
    run->stage_open = true;
    if (!stopped)
        open_iteration(run);
    const outcome ending = stopped ? OUTCOME_STOPPED : entry->step(run);
    run->record.seconds += clock_seconds() - run->step_began;
    if (ending == OUTCOME_RUNNING)
        return;
    release_stage(run);
    run->record.status = status_of(run, ending);
    close_record(run);
    run->plan++;
    if (ending == OUTCOME_NO_MEMORY)
        run->out_of_memory = true;
    else if (ending == OUTCOME_STOPPED)
        stop_early(run);
    else if (entry->after)
        entry->after(run, ending);
}

static void start_clock(slq_run *run)
{
    run->step_began = run->last_heartbeat = clock_seconds();
    run->stop.heartbeat_thread = pthread_self();
    if (isnan(run->options.time_limit))
        return;
    const bool reserving = run->options.polish && !run->wrapping_up && run->plan &&
                           *run->plan != &polish_stage && *run->plan != &polish_curve_stage;
    const double allowed =
        run->options.time_limit * (reserving ? 1.0 - constants.polish_share : 1.0);
    run->stop.deadline = fmax(run->step_began + allowed - run->seconds_before_step, 1e-9);
}

/* A large plant's threads work within each product. Single precision would turn a change of
 * round-off into one of the pattern, so OpenBLAS gets them only once it is known that no search
 * will use it. */
static void share_threads(const slq_run *run)
{
    const lq_problem *problem = run->solver->problem;
    const int spare = run->options.threads / run->threads;
    const bool cuts_products = slq_model_get(run->solver->model)->states >= LARGE_STATES &&
                               (!run->plan || (problem->balanced.doubling.squarings > 0 &&
                                               (!on_bound(run) || plan_searches_h2(run))));
    openblas_set_num_threads(cuts_products ? 1 : spare);
    parallel_set_product_threads(cuts_products ? spare : 0);
}

slq_code slq_run_step(slq_run *run, slq_outcome *state, slq_error *error)
{
    if (run->outcome == SLQ_RUNNING && !run->out_of_memory) {
        share_threads(run);
        start_clock(run);
        if (run->plan)
            advance(run);
        else
            prepare(run);
        run->out_of_memory |= run->archive.out_of_memory;
        if (run->outcome == SLQ_RUNNING && !run->out_of_memory && !run->stage_open &&
            !plan_find_stage(run))
            deliver_conclude(run);
        if (run->outcome == SLQ_RUNNING && !run->out_of_memory)
            search_early(run);
        run->snapshot.improvements = run->archive.changes + run->preview.changes;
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
