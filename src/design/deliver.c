/* Reads the archive for the caller, while the run goes on and when it ends. */
#include <math.h>

#include "base/error.h"
#include "base/parallel.h"
#include "base/pattern.h"
#include "base/work.h"
#include "cost/bound/bound_cost.h"
#include "design/run.h"

/* For the bounds that a design reports although no stage needed them: one, and a whole curve's. */
static const struct {
    double each, all;
} extra_work = {3.0 * WORK_SECOND, 6.0 * WORK_SECOND};

/* False where the entry failed verification, and has been replaced or removed. */
static bool verify_entry(slq_run *run, design_archive *archive, archive_entry *entry)
{
    /* Only a run that has ended looks for the certificate of its outages. */
    const bool owes_certificate = run->outcome != SLQ_RUNNING && !entry->is_final &&
                                  !isnan(run->context.problem->require.max_outage_loss);
    if (entry->verified == entry->best && !owes_certificate)
        return true;
    slq_design *design = describe_verified(run, entry->best, NULL);
    entry->is_final = run->outcome != SLQ_RUNNING;
    if (!design && entry->verified == entry->best)
        return true;
    if (!design) {
        archive_reject(archive, entry);
        return false;
    }
    slq_design_destroy(entry->design);
    entry->design = design;
    candidate_assign(&entry->verified, entry->best);
    return true;
}

static archive_entry *verified_answer(slq_run *run, design_archive *archive)
{
    archive_entry *answer;
    do
        answer = archive_answer(archive, goal_of(run));
    while (answer && !verify_entry(run, archive, answer));
    return answer;
}

/* A run that ends by itself gives its own result, which does not depend on earlier runs. */
static bool shows_preview(const slq_run *run)
{
    return run->outcome == SLQ_RUNNING || run->cut_short != SLQ_STATUS_CONVERGED;
}

static bool preview_is_ahead(const slq_run *run)
{
    const archive_entry *own = archive_answer(&run->archive, goal_of(run));
    const archive_entry *early = archive_answer(&run->preview, goal_of(run));
    if (!shows_preview(run) || !early || !own)
        return shows_preview(run) && early;
    if (run->options.goal == SLQ_GOAL_MAX_LOSS && early->best->blocks != own->best->blocks)
        return early->best->blocks < own->best->blocks;
    return objective_prefers(&run->archive.objective, early->best, own->best);
}

static const slq_design *best_design(slq_run *run)
{
    const archive_entry *answer =
        preview_is_ahead(run) ? verified_answer(run, &run->preview) : NULL;
    answer = answer ? answer : verified_answer(run, &run->archive);
    return answer ? answer->design : NULL;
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
    return best ? describe_run(run, best, design, error) : no_design(run, error);
}

/* Margins are the slow part of a finished curve, so its designs are described side by side. */
enum { CURVE_BATCH = 16 };

typedef struct {
    const slq_run *run;
    const slq_design *sources[CURVE_BATCH];
    slq_design *designs[CURVE_BATCH];
    slq_code codes[CURVE_BATCH];
    slq_error errors[CURVE_BATCH];
    int count;
} curve_batch;

static void describe_one(void *context, int index, int worker)
{
    (void)worker;
    curve_batch *batch = context;
    batch->designs[index] = NULL;
    batch->codes[index] = describe_run(batch->run, batch->sources[index], &batch->designs[index],
                                       &batch->errors[index]);
}

static slq_code add_batch(curve_batch *batch, slq_sweep *sweep, slq_error *error)
{
    const slq_run *run = batch->run;
    parallel_for(run->outcome == SLQ_RUNNING ? 1 : run->threads, batch->count, describe_one, batch);
    slq_code code = SLQ_OK;
    for (int k = 0; k < batch->count; k++) {
        if (code == SLQ_OK && batch->codes[k] != SLQ_OK && error)
            *error = batch->errors[k];
        if (code == SLQ_OK)
            code = batch->codes[k] == SLQ_OK ? slq_sweep_offer(sweep, batch->designs[k], error)
                                             : batch->codes[k];
        slq_design_destroy(batch->designs[k]);
    }
    batch->count = 0;
    return code;
}

/* The first design goes alone: it finds LQR's margins, which the others then only read. */
static slq_code add_curve(slq_run *run, design_archive *archive, slq_sweep *sweep, slq_error *error)
{
    slq_code code = SLQ_OK;
    curve_batch batch = {.run = run};
    const archive_entry *previous = NULL;
    for (archive_entry *next; code == SLQ_OK && (next = archive_next_on_curve(archive, previous));)
        if (verify_entry(run, archive, next)) {
            batch.sources[batch.count++] = next->design;
            if (!previous || batch.count == CURVE_BATCH)
                code = add_batch(&batch, sweep, error);
            previous = next;
        }
    return code == SLQ_OK ? add_batch(&batch, sweep, error) : code;
}

slq_code slq_run_sweep(slq_run *run, slq_sweep **sweep, slq_error *error)
{
    slq_code code = slq_sweep_create(sweep, error);
    const slq_design *best = seeks_curve(run) ? NULL : best_design(run);
    if (code == SLQ_OK && best)
        code = add_batch(&(curve_batch){.run = run, .sources = {best}, .count = 1}, *sweep, error);
    if (code == SLQ_OK && seeks_curve(run))
        code = add_curve(run, &run->archive, *sweep, error);
    if (code == SLQ_OK && seeks_curve(run) && shows_preview(run))
        code = add_curve(run, &run->preview, *sweep, error);
    if (code == SLQ_OK && (run->out_of_memory || slq_sweep_count(*sweep) == 0))
        code = no_design(run, error);
    if (code != SLQ_OK) {
        slq_sweep_destroy(*sweep);
        *sweep = NULL;
    }
    return code;
}

/* Stopped before any stage had a gain, a run still has LQR's, where that obeys the links. */
static void fall_back_on_lqr(slq_run *run)
{
    if (!run->context.problem || !problem_allows_lqr(run->context.problem) ||
        run->options.goal == SLQ_GOAL_PATTERN)
        return;
    cost_function *cost = run_h2_cost(run);
    run->archive.objective.cost = SLQ_OBJECTIVE_H2;
    if (cost && cost_solve_full(cost) == OUTCOME_SOLVED)
        archive_offer(&run->archive, cost->full);
}

/* Gives these entries designs that report their pattern's bound, where it has one. */
static void add_bounds(slq_run *run, archive_entry **entries, dft_lq_result *results, int count)
{
    dft_lq_request requests[MOST_WORKERS];
    for (int k = 0; k < count; k++) {
        requests[k] = dft_lq_request_for(entries[k]->best->pattern);
        requests[k].wants_reduced_costs = false;
    }
    lq_relaxation *relaxation = run->solver->relaxation;
    relaxation_solve(relaxation, requests, results, count, run->threads, &run->stop);
    for (int k = 0; k < count; k++) {
        candidate *relaxed = results[k].ending == OUTCOME_SOLVED
                                 ? bound_candidate_create(relaxation, &results[k], SLQ_STAGE_DFT_LQ)
                                 : NULL;
        slq_design *design = relaxed ? describe_verified(run, entries[k]->best, relaxed) : NULL;
        if (design) {
            slq_design_destroy(entries[k]->design);
            entries[k]->design = design;
            candidate_assign(&entries[k]->verified, entries[k]->best);
        }
        candidate_release(relaxed);
    }
}

static void complete_bounds(slq_run *run)
{
    const lq_problem *problem = run->context.problem;
    const bool sweeping = run->options.goal == SLQ_GOAL_SWEEP;
    if (run->options.no_relaxation || slq_requirements_any(&problem->require) ||
        run->bound_is_useless || relaxation_too_large(problem) ||
        relaxation_lacks_interior(problem, problem->allowed) || !run_relaxation(run))
        return;
    memory_pool pool = {0};
    dft_lq_result results[MOST_WORKERS];
    archive_entry *batch[MOST_WORKERS];
    const int capacity = sweeping ? MOST_WORKERS : 1;
    for (int k = 0; k < capacity; k++)
        results[k] = dft_lq_result_new(&pool, problem);
    work_budget budget = {.limit = extra_work.all};
    archive_entry *next = sweeping ? archive_next_on_curve(&run->archive, NULL)
                                   : archive_answer(&run->archive, goal_of(run));
    while (next && !pool.failed) {
        int count = 0;
        for (; next && count < capacity;
             next = sweeping ? archive_next_on_curve(&run->archive, next) : NULL) {
            const double work = relaxation_work(run->solver->relaxation, next->best->pattern);
            if (next->best->solution || work > fmin(extra_work.each, work_left(budget)))
                continue;
            budget.spent += work;
            batch[count++] = next;
        }
        add_bounds(run, batch, results, count);
    }
    run->out_of_memory |= pool.failed;
    pool_release(&pool);
}

void deliver_conclude(slq_run *run)
{
    const bool cut_short = run->cut_short != SLQ_STATUS_CONVERGED;
    run->outcome = SLQ_SOLVED;
    if (!cut_short) {
        preview_remember(run);
        complete_bounds(run);
    } else if (!best_design(run)) {
        fall_back_on_lqr(run);
    }
    if (!best_design(run))
        archive_offer(&run->archive, run->fragile);
    if (best_design(run))
        return;
    run->failure = explain_no_design(run);
    run->outcome = cut_short ? SLQ_STOPPED : SLQ_NOT_FOUND;
}
