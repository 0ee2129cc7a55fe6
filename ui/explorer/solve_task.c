#include "explorer/solve_task.h"

#include "draw/phrase.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Verifying a design that the run may yet better is worth only a small share of the time. */
#define LEAST_POLL_SECONDS 0.02
#define POLL_PAUSE_FACTOR 6

typedef struct {
    task task;
    progress_listener *listener;
    progress news;
} report;

/* It ends as its own last report, so that the outcome needs no memory to arrive. */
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

static void deliver(task *self, session *owner)
{
    report *mail = (report *)self;
    mail->listener(owner, &mail->news);
}

static void destroy_report(task *self)
{
    progress_release(&((report *)self)->news);
    free(self);
}

static void send_report(solve_task *self, progress news)
{
    static const task_kind kind = {NULL, deliver, destroy_report};
    report *mail = malloc(sizeof *mail);
    if (!mail) {
        progress_release(&news);
        return;
    }
    *mail = (report){{.kind = &kind}, self->last.listener, news};
    worker_report(&self->last.task, &mail->task);
}

static void heartbeat(const slq_snapshot *snapshot, void *context)
{
    send_report(context, (progress){SLQ_RUNNING, .snapshot = slq_snapshot_copy(snapshot)});
    worker_run_errands(context);
}

static void list_stages(const slq_run *run, progress *news)
{
    stage_list *stages = &news->stages;
    const slq_stage_record *record;
    stages->done_count = 0;
    while (stages->done_count < MAX_STAGES && (record = slq_run_stage(run, stages->done_count)))
        stages->done[stages->done_count++] = *record;
    int planned = slq_run_plan(run, stages->planned, MAX_STAGES);
    stages->planned_count = planned < MAX_STAGES ? planned : MAX_STAGES;
    news->has_stages = true;
}

static slq_code find_solver(solve_task *self, workbench *bench, slq_error *error)
{
    if (!self->warm)
        return slq_solver_create(self->model->model, &self->own_solver, error);
    if (bench->solver && same_problem(bench->solver_model, self->model))
        return SLQ_OK;
    slq_solver_destroy(bench->solver);
    bench->solver = NULL;
    model_assign(&bench->solver_model, self->model);
    return slq_solver_create(self->model->model, &bench->solver, error);
}

static slq_code start(solve_task *self, workbench *bench, slq_error *error)
{
    self->options.cancel = self->last.task.cancel;
    self->options.heartbeat = heartbeat;
    self->options.heartbeat_context = self;
    self->next_poll = seconds_now() + LEAST_POLL_SECONDS;
    slq_code code = find_solver(self, bench, error);
    if (code == SLQ_OK)
        code = slq_run_create(self->warm ? bench->solver : self->own_solver, &self->options,
                              &self->run, error);
    if (code == SLQ_OK) {
        progress news = {.outcome = SLQ_RUNNING};
        list_stages(self->run, &news);
        send_report(self, news);
    }
    return code;
}

static void collect_notes(solve_task *self, progress *news)
{
    const slq_notes *notes = slq_run_notes(self->run);
    if (slq_notes_count(notes) == self->notes_seen)
        return;
    self->notes_seen = slq_notes_count(notes);
    news->notes = strdup(say_notes(notes).text);
}

static slq_code collect_results(solve_task *self, progress *news, slq_error *error)
{
    slq_goal goal = self->options.goal;
    if (goal != SLQ_GOAL_GAMMA && goal != SLQ_GOAL_PATTERN) {
        slq_code code = slq_run_sweep(self->run, &news->sweep, error);
        if (goal == SLQ_GOAL_SWEEP)
            return code;
    }
    slq_design *design = NULL;
    slq_code code = slq_run_design(self->run, &design, error);
    news->design = design_share(design);
    if (code != SLQ_OK || news->design)
        return code;
    out_of_memory(error);
    return SLQ_ERROR_MEMORY;
}

static void poll_results(solve_task *self, progress *news)
{
    double before = seconds_now();
    if (!news->snapshot || news->snapshot->improvements == self->improvements_seen ||
        before < self->next_poll)
        return;
    self->improvements_seen = news->snapshot->improvements;
    slq_error ignored;
    collect_results(self, news, &ignored);
    double after = seconds_now();
    self->next_poll = after + fmax(LEAST_POLL_SECONDS, POLL_PAUSE_FACTOR * (after - before));
}

static void conclude(solve_task *self, slq_code code, slq_error *error)
{
    progress *news = &self->last.news;
    if (code == SLQ_OK && news->outcome == SLQ_SOLVED)
        code = collect_results(self, news, error);
    if (code != SLQ_OK)
        news->outcome = code == SLQ_ERROR_CANCELLED ? SLQ_STOPPED : SLQ_NOT_FOUND;
    const slq_error *failure = code == SLQ_OK ? slq_run_failure(self->run) : error;
    if (failure && news->outcome != SLQ_SOLVED)
        news->failure = strdup(say_note(failure).text);
    /* The solver must be free for the next run before this task leaves the worker. */
    slq_run_destroy(self->run);
    self->run = NULL;
}

static bool step(task *base, workbench *bench)
{
    solve_task *self = (solve_task *)base;
    progress news = {.outcome = SLQ_RUNNING};
    slq_error error = {.line = 0};
    slq_code code = self->run ? SLQ_OK : start(self, bench, &error);
    if (code == SLQ_OK)
        code = slq_run_step(self->run, &news.outcome, &error);
    if (code == SLQ_OK) {
        news.snapshot = slq_snapshot_copy(slq_run_snapshot(self->run));
        list_stages(self->run, &news);
        collect_notes(self, &news);
    }
    if (code == SLQ_OK && news.outcome == SLQ_RUNNING) {
        poll_results(self, &news);
        send_report(self, news);
        return true;
    }
    self->last.news = news;
    conclude(self, code, &error);
    return false;
}

static void destroy(task *base)
{
    solve_task *self = (solve_task *)base;
    slq_run_destroy(self->run);
    slq_solver_destroy(self->own_solver);
    model_release(self->model);
    destroy_report(base);
}

task *solve_task_create(const attempt *question, bool warm, progress_listener *listener)
{
    static const task_kind kind = {step, deliver, destroy};
    solve_task *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (solve_task){.last = {{.kind = &kind}, listener, {.outcome = SLQ_RUNNING}},
                         .model = model_hold(question->model),
                         .options = question->options,
                         .warm = warm};
    return &self->last.task;
}
