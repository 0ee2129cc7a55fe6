#include "explorer/session.h"

#include "explorer/edits.h"
#include "explorer/export.h"
#include "explorer/solve_task.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

session *session_create(void)
{
    session *self = calloc(1, sizeof *self);
    if (self)
        self->worker = worker_create();
    if (!self || !self->worker) {
        free(self);
        return NULL;
    }
    self->files.watcher = -1;
    slq_options_init(&self->setup.options);
    return self;
}

static void setup_release(setup *old)
{
    model_release(old->model);
    design_release(old->chosen);
}

static void forget_edits(session *self)
{
    while (self->undo_count > 0)
        setup_release(&self->undo[--self->undo_count]);
}

static void forget_results(session *self)
{
    findings_clear(self);
    worker_submit(self->worker, LANE_SOLVE, NULL);
    attempt_destroy(self->attempt);
    self->attempt = NULL;
    memory_clear(&self->memory);
    design_assign(&self->design, NULL);
    design_assign(&self->previous, NULL);
    slq_sweep_destroy(self->curve);
    self->curve = NULL;
}

void session_destroy(session *self)
{
    if (!self)
        return;
    forget_results(self);
    forget_edits(self);
    worker_destroy(self->worker);
    setup_release(&self->setup);
    design_release(self->reference);
    free(self);
}

void session_notify(session *self, ink colour, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(self->notice.text, sizeof self->notice.text, format, arguments);
    va_end(arguments);
    self->notice_ink = colour;
}

void session_complain(session *self, const slq_error *error)
{
    session_notify(self, INK_BAD, "%s", say_error(error).text);
}

void session_lacks_memory(session *self)
{
    slq_error error;
    out_of_memory(&error);
    session_complain(self, &error);
}

static void offer(session *self, const slq_design *design)
{
    if ((!self->curve && slq_sweep_create(&self->curve, NULL) != SLQ_OK) ||
        slq_sweep_offer(self->curve, design, NULL) != SLQ_OK)
        session_lacks_memory(self);
}

void session_add_to_curve(session *self, const slq_sweep *designs)
{
    for (int i = 0; designs && i < slq_sweep_count(designs); i++)
        offer(self, slq_sweep_design(designs, i));
}

static void redraw_curve(session *self)
{
    slq_sweep_destroy(self->curve);
    self->curve = NULL;
    for (int i = 0; i < self->memory.count; i++) {
        const attempt *known = self->memory.attempts[i];
        if (!same_problem(known->model, self->setup.model))
            continue;
        session_add_to_curve(self, known->sweep);
        if (known->design)
            offer(self, known->design->design);
    }
}

static void show_design(session *self, shared_design *design, standing now)
{
    if (self->standing == DESIGN_STALE && design != self->design)
        design_assign(&self->previous, self->design);
    design_assign(&self->design, design);
    self->standing = now;
    if (now == DESIGN_CURRENT)
        offer(self, design->design);
}

static void shelve_attempt(session *self)
{
    if (attempt_is_running(self->attempt)) {
        worker_submit(self->worker, LANE_SOLVE, NULL);
        self->attempt->stopped = true;
    }
    if (self->attempt && self->attempt->stopped && !self->attempt->sweep)
        attempt_destroy(self->attempt);
    else
        memory_keep(&self->memory, self->attempt);
    self->attempt = NULL;
}

slq_options session_options(const session *self)
{
    slq_options options = self->setup.options;
    if (self->setup.model->pattern.on && count_rules(session_layout(self), SLQ_LINK_FREE) == 0)
        options.goal = SLQ_GOAL_PATTERN;
    options.pattern = (slq_pattern){0};
    if (options.goal == SLQ_GOAL_PATTERN)
        options.pattern = self->setup.model->pattern;
    return options;
}

static void hear_progress(session *self, progress *news);

static void launch(session *self, const slq_options *options, bool warm)
{
    self->attempt = attempt_create(self->setup.model, options);
    task *work = self->attempt ? solve_task_create(self->attempt, warm, hear_progress) : NULL;
    worker_submit(self->worker, LANE_SOLVE, work);
    if (work)
        return;
    attempt_destroy(self->attempt);
    self->attempt = NULL;
    session_lacks_memory(self);
}

/* Puts on show the run that answers a question: the present one, a remembered one or a new one. */
static void pursue(session *self, const slq_options *options)
{
    if (!attempt_answers(self->attempt, self->setup.model, options)) {
        attempt *known = memory_recall(&self->memory, self->setup.model, options);
        shelve_attempt(self);
        self->attempt = known;
    }
    if (!self->attempt)
        launch(self, options, true);
}

/* A search starts from the dense gain, which is no answer to show in place of the last design. */
static bool is_starting_point(const session *self, const attempt *run)
{
    slq_pattern pattern = run->design->data->pattern;
    int allowed =
        pattern.rows * pattern.cols - count_rules(session_layout(self), SLQ_LINK_FORBIDDEN);
    return self->design && self->standing == DESIGN_STALE && run->design->data->blocks == allowed;
}

static void show_attempt(session *self)
{
    const attempt *run = self->attempt;
    if (attempt_is_running(run) && run->design && is_starting_point(self, run))
        return;
    if (run && run->design && !self->setup.chosen)
        show_design(self, run->design,
                    attempt_is_running(run) ? DESIGN_PROVISIONAL : DESIGN_CURRENT);
    else if (run && !attempt_is_sweep(run) && !self->setup.chosen)
        self->standing = DESIGN_STALE;
}

static void solve(session *self)
{
    slq_options options = session_options(self);
    pursue(self, &options);
    show_attempt(self);
}

static void adopt_automatic_gamma(session *self)
{
    const slq_snapshot *latest = attempt_latest(self->attempt);
    slq_options *asked = &self->attempt->options;
    if (asked->goal != SLQ_GOAL_GAMMA || !isnan(asked->gamma) || !latest || isnan(latest->gamma))
        return;
    asked->gamma = self->setup.options.gamma = self->gamma_anchor = latest->gamma;
    int steps = self->gamma_steps;
    self->gamma_steps = 0;
    if (steps != 0)
        edit_step_gamma(self, steps);
}

static void finish_sweep(session *self)
{
    const attempt *run = self->attempt;
    if (run->outcome != SLQ_SOLVED)
        session_notify(self, INK_BAD, "The sweep found no design. %s",
                       run->failure ? run->failure : "");
    else
        session_notify(self, INK_GOOD, "Sweep %s: %s. Choose one in Trade-off; E exports them all.",
                       run->stopped ? "stopped" : "done",
                       say_count(self->curve ? slq_sweep_count(self->curve) : 0, "design").text);
    if (self->standing != DESIGN_CURRENT)
        solve(self);
}

static void hear_progress(session *self, progress *news)
{
    attempt *run = self->attempt;
    session_add_to_curve(self, news->sweep);
    attempt_advance(run, news);
    show_attempt(self);
    if (run->outcome == SLQ_SOLVED && run->design)
        offer(self, run->design->design);
    if (run->outcome != SLQ_RUNNING && attempt_is_sweep(run))
        finish_sweep(self);
    else
        adopt_automatic_gamma(self);
    export_resume(self);
    if (self->sweep_wanted && !attempt_is_running(self->attempt))
        session_sweep(self);
}

/* Takes over `next`. The setup before it is the caller's to keep or release afterwards. */
static void apply(session *self, setup next)
{
    bool other_problem = !same_problem(self->setup.model, next.model);
    if (!same_sizes(self->setup.model, next.model))
        forget_results(self);
    self->setup = next;
    self->sweep_wanted = false;
    self->standing = DESIGN_STALE;
    self->gamma_steps = 0;
    export_abandon(self);
    replay_leave(self);
    worker_submit(self->worker, LANE_SUGGEST, NULL);
    findings_cancel(self);
    if (other_problem) {
        shelve_attempt(self);
        redraw_curve(self);
    }
    if (next.chosen)
        show_design(self, next.chosen, DESIGN_CURRENT);
    else
        solve(self);
}

void session_begin(session *self, shared_model *model, const slq_options *options)
{
    setup old = self->setup;
    setup next = {model_hold(model), *options, NULL};
    if (!same_plant(old.model, model))
        forget_results(self);
    forget_edits(self);
    if (isnan(next.options.gamma))
        next.options.gamma = model->data->gamma;
    self->gamma_anchor = next.options.gamma;
    apply(self, next);
    setup_release(&old);
}

void session_edit(session *self, shared_model *model, const slq_options *options,
                  shared_design *chosen)
{
    setup next = {model_hold(model), *options, design_hold(chosen)};
    if (self->undo_count == UNDO_CAPACITY) {
        setup_release(&self->undo[0]);
        for (int i = 1; i < UNDO_CAPACITY; i++)
            self->undo[i - 1] = self->undo[i];
        self->undo_count--;
    }
    self->undo[self->undo_count++] = self->setup;
    apply(self, next);
}

void session_undo(session *self)
{
    if (self->undo_count == 0) {
        session_notify(self, INK_PLAIN, "There is nothing to undo.");
        return;
    }
    setup undone = self->setup;
    session_notify(self, INK_PLAIN, "Undone.");
    apply(self, self->undo[--self->undo_count]);
    setup_release(&undone);
}

void session_run_again(session *self)
{
    slq_options options = session_options(self);
    shelve_attempt(self);
    attempt_destroy(memory_recall(&self->memory, self->setup.model, &options));
    design_assign(&self->setup.chosen, NULL);
    self->standing = DESIGN_STALE;
    self->replay.number = 0;
    launch(self, &options, false);
    if (self->replay.paused)
        worker_grant_step(self->worker, LANE_SOLVE);
}

void session_sweep(session *self)
{
    slq_options options = self->setup.options;
    options.goal = SLQ_GOAL_SWEEP;
    options.pattern = (slq_pattern){0};
    options.gamma = (double)NAN;
    options.certify = false;
    self->sweep_wanted = false;
    replay_leave(self);
    pursue(self, &options);
    if (self->attempt && !attempt_is_running(self->attempt))
        finish_sweep(self);
}

void session_stop(session *self)
{
    if (!attempt_is_running(self->attempt)) {
        session_notify(self, INK_PLAIN, "Nothing is running.");
        return;
    }
    self->attempt->stopped = true;
    worker_interrupt(self->worker, LANE_SOLVE);
    replay_leave(self);
}
