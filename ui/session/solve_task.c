#include "session/solve_task.h"

#include "common/clock.h"
#include "common/errors.h"
#include "text/phrase.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Fetching the best design so far verifies it. After a fetch that took t seconds, the next one
 * waits max(LEAST_POLL_SECONDS, POLL_PAUSE_FACTOR * t). */
#define LEAST_POLL_SECONDS 0.02
#define POLL_PAUSE_FACTOR 6

typedef struct {
    worker_task task;
    progress_listener *listener;
    run_progress progress;
} report;

/* The finished task is delivered as the last report, so the outcome needs no allocation. */
typedef struct {
    report last;
    shared_model *model;
    slq_options options;
    bool warm;
    slq_solver *own_solver;
    slq_run *run;
    int improvements_seen, notes_seen;
    double next_poll;
} solve_task;

static void deliver(worker_task *self)
{
    report *mail = (report *)self;
    mail->listener(self->receiver, &mail->progress);
}

static void destroy_report(worker_task *self)
{
    progress_release(&((report *)self)->progress);
    free(self);
}

static void send_report(solve_task *self, run_progress progress)
{
    static const task_kind kind = {NULL, deliver, destroy_report};
    report *mail = malloc(sizeof *mail);
    if (!mail) {
        progress_release(&progress);
        return;
    }
    *mail = (report){{.kind = &kind}, self->last.listener, progress};
    worker_report(&self->last.task, &mail->task);
}

static void heartbeat(const slq_snapshot *snapshot, void *context)
{
    send_report(context, (run_progress){SLQ_RUNNING, .snapshot = slq_snapshot_copy(snapshot)});
    worker_run_priority_tasks(context);
}

static void list_stages(const slq_run *run, run_progress *progress)
{
    stage_list *stages = &progress->stages;
    const slq_stage_record *record;
    stages->done_count = 0;
    while (stages->done_count < MAX_STAGES && (record = slq_run_stage(run, stages->done_count)))
        stages->done[stages->done_count++] = *record;
    int planned = slq_run_plan(run, stages->planned, MAX_STAGES);
    stages->planned_count = planned < MAX_STAGES ? planned : MAX_STAGES;
    progress->has_stages = true;
}

static slq_code find_solver(solve_task *self, worker_cache *cache, slq_error *error)
{
    if (!self->warm)
        return slq_solver_create(self->model->model, &self->own_solver, error);
    if (cache->solver && same_problem(cache->solver_model, self->model)) {
        /* A design is on show, and a quick run need not replace it before its end. */
        self->next_poll = seconds_now() + LEAST_POLL_SECONDS;
        return SLQ_OK;
    }
    slq_solver_destroy(cache->solver);
    cache->solver = NULL;
    model_assign(&cache->solver_model, self->model);
    return slq_solver_create(self->model->model, &cache->solver, error);
}

static slq_code start(solve_task *self, worker_cache *cache, slq_error *error)
{
    self->options.cancel = self->last.task.cancel;
    self->options.heartbeat = heartbeat;
    self->options.heartbeat_context = self;
    slq_code code = find_solver(self, cache, error);
    if (code == SLQ_OK)
        code = slq_run_create(self->warm ? cache->solver : self->own_solver, &self->options,
                              &self->run, error);
    if (code == SLQ_OK) {
        run_progress progress = {.outcome = SLQ_RUNNING};
        list_stages(self->run, &progress);
        send_report(self, progress);
    }
    return code;
}

static char *copy_unless_empty(const char *text)
{
    return *text ? strdup(text) : NULL;
}

static void collect_notes(solve_task *self, run_progress *progress)
{
    const slq_notes *notes = slq_run_notes(self->run);
    if (slq_notes_count(notes) == self->notes_seen)
        return;
    self->notes_seen = slq_notes_count(notes);
    progress->warnings = copy_unless_empty(say_warnings(notes).text);
    progress->remarks = copy_unless_empty(say_remarks(notes).text);
}

static slq_code collect_results(solve_task *self, run_progress *progress, slq_error *error)
{
    slq_goal goal = self->options.goal;
    if (goal != SLQ_GOAL_GAMMA && goal != SLQ_GOAL_PATTERN) {
        slq_code code = slq_run_sweep(self->run, &progress->sweep, error);
        if (goal == SLQ_GOAL_SWEEP)
            return code;
    }
    slq_design *design = NULL;
    slq_code code = slq_run_design(self->run, &design, error);
    progress->design = design_share(design);
    if (code != SLQ_OK || progress->design)
        return code;
    out_of_memory(error);
    return SLQ_ERROR_MEMORY;
}

static void poll_results(solve_task *self, run_progress *progress)
{
    double before = seconds_now();
    if (!progress->snapshot || progress->snapshot->improvements == self->improvements_seen ||
        before < self->next_poll)
        return;
    self->improvements_seen = progress->snapshot->improvements;
    slq_error ignored;
    collect_results(self, progress, &ignored);
    double after = seconds_now();
    self->next_poll = after + fmax(LEAST_POLL_SECONDS, POLL_PAUSE_FACTOR * (after - before));
}

static void conclude(solve_task *self, slq_code code, slq_error *error)
{
    run_progress *progress = &self->last.progress;
    if (code == SLQ_OK && progress->outcome == SLQ_SOLVED)
        code = collect_results(self, progress, error);
    slq_design *paper = NULL;
    if (code == SLQ_OK && progress->design && self->options.goal == SLQ_GOAL_GAMMA &&
        slq_run_paper_design(self->run, &paper, NULL) == SLQ_OK)
        progress->paper_design = design_share(paper);
    if (code != SLQ_OK)
        progress->outcome = code == SLQ_ERROR_CANCELLED ? SLQ_STOPPED : SLQ_NOT_FOUND;
    const slq_error *failure = code == SLQ_OK ? slq_run_failure(self->run) : error;
    if (failure && progress->outcome != SLQ_SOLVED)
        progress->failure = strdup(say_note(failure).text);
    /* The solver must be free for the next run before this task leaves the worker. */
    slq_run_destroy(self->run);
    self->run = NULL;
}

static bool step(worker_task *base, worker_cache *cache)
{
    solve_task *self = (solve_task *)base;
    run_progress progress = {.outcome = SLQ_RUNNING};
    slq_error error = {.line = 0};
    slq_code code = self->run ? SLQ_OK : start(self, cache, &error);
    if (code == SLQ_OK)
        code = slq_run_step(self->run, &progress.outcome, &error);
    if (code == SLQ_OK) {
        progress.snapshot = slq_snapshot_copy(slq_run_snapshot(self->run));
        list_stages(self->run, &progress);
        collect_notes(self, &progress);
    }
    if (code == SLQ_OK && progress.outcome == SLQ_RUNNING) {
        poll_results(self, &progress);
        send_report(self, progress);
        return true;
    }
    self->last.progress = progress;
    conclude(self, code, &error);
    return false;
}

static void destroy(worker_task *base)
{
    solve_task *self = (solve_task *)base;
    slq_run_destroy(self->run);
    slq_solver_destroy(self->own_solver);
    model_release(self->model);
    destroy_report(base);
}

worker_task *solve_task_create(const run_record *run, run_manner manner,
                               progress_listener *listener, void *receiver)
{
    static const task_kind kind = {step, deliver, destroy};
    solve_task *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (solve_task){
        .last = {{.kind = &kind, .receiver = receiver, .gives_way = manner == RUN_IN_BACKGROUND},
                 listener,
                 {.outcome = SLQ_RUNNING}},
        .model = model_hold(run->model),
        .options = run->options,
        .warm = manner != RUN_COLD};
    return &self->last.task;
}
