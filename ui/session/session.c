#include "session/session.h"

#include "session/edits.h"
#include "session/export.h"
#include "session/solve_task.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

session_state *session_create(void)
{
    session_state *session = calloc(1, sizeof *session);
    if (session)
        session->worker = worker_create();
    if (!session || !session->worker) {
        free(session);
        return NULL;
    }
    session->files.watcher = -1;
    slq_options_init(&session->setup.options);
    return session;
}

static void setup_release(session_setup *old)
{
    model_release(old->model);
    design_release(old->chosen);
}

static void forget_edits(session_state *session)
{
    while (session->undo_count > 0)
        setup_release(&session->undo[--session->undo_count]);
}

static void forget_results(session_state *session)
{
    analysis_clear(session);
    worker_submit(session->worker, LANE_SOLVE, NULL);
    run_record_destroy(session->run);
    session->run = NULL;
    run_cache_clear(&session->cache);
    design_assign(&session->design, NULL);
    design_assign(&session->previous, NULL);
    slq_sweep_destroy(session->curve);
    session->curve = NULL;
}

void session_destroy(session_state *session)
{
    if (!session)
        return;
    forget_results(session);
    forget_edits(session);
    worker_destroy(session->worker);
    setup_release(&session->setup);
    design_release(session->reference);
    free(session);
}

void session_notify(session_state *session, ink colour, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(session->notice.text, sizeof session->notice.text, format, arguments);
    va_end(arguments);
    session->notice_ink = colour;
}

void session_show_error(session_state *session, const slq_error *error)
{
    session_notify(session, INK_BAD, "%s", say_error(error).text);
}

void session_lacks_memory(session_state *session)
{
    slq_error error;
    out_of_memory(&error);
    session_show_error(session, &error);
}

static void offer(session_state *session, const slq_design *design)
{
    if ((!session->curve && slq_sweep_create(&session->curve, NULL) != SLQ_OK) ||
        slq_sweep_offer(session->curve, design, NULL) != SLQ_OK)
        session_lacks_memory(session);
}

void session_add_to_curve(session_state *session, const slq_sweep *designs)
{
    for (int i = 0; designs && i < slq_sweep_count(designs); i++)
        offer(session, slq_sweep_design(designs, i));
}

static void redraw_curve(session_state *session)
{
    slq_sweep_destroy(session->curve);
    session->curve = NULL;
    for (int i = 0; i < session->cache.count; i++) {
        const run_record *known = session->cache.runs[i];
        if (!same_problem(known->model, session->setup.model))
            continue;
        session_add_to_curve(session, known->sweep);
        if (known->design)
            offer(session, known->design->design);
    }
}

static void show_design(session_state *session, shared_design *design, design_freshness now)
{
    if (session->freshness == DESIGN_STALE && design != session->design)
        design_assign(&session->previous, session->design);
    design_assign(&session->design, design);
    session->freshness = now;
    if (now == DESIGN_CURRENT)
        offer(session, design->design);
}

static void shelve_attempt(session_state *session)
{
    if (run_is_running(session->run)) {
        worker_submit(session->worker, LANE_SOLVE, NULL);
        session->run->stopped = true;
    }
    if (session->run && session->run->stopped && !session->run->sweep)
        run_record_destroy(session->run);
    else
        run_cache_put(&session->cache, session->run);
    session->run = NULL;
}

slq_options session_options(const session_state *session)
{
    slq_options options = session->setup.options;
    if (session->setup.model->pattern.on &&
        count_rules(session_layout(session), SLQ_LINK_FREE) == 0)
        options.goal = SLQ_GOAL_PATTERN;
    options.pattern = (slq_pattern){0};
    if (options.goal == SLQ_GOAL_PATTERN)
        options.pattern = session->setup.model->pattern;
    return options;
}

static void on_progress(session_state *session, run_progress *progress);

static void launch(session_state *session, const slq_options *options, bool warm)
{
    session->run = run_record_create(session->setup.model, options);
    worker_task *task = session->run ? solve_task_create(session->run, warm, on_progress) : NULL;
    worker_submit(session->worker, LANE_SOLVE, task);
    if (task)
        return;
    run_record_destroy(session->run);
    session->run = NULL;
    session_lacks_memory(session);
}

/* Puts on show the run that answers a question: the present one, a remembered one or a new one. */
static void pursue(session_state *session, const slq_options *options)
{
    if (!run_matches(session->run, session->setup.model, options)) {
        run_record *known = run_cache_take(&session->cache, session->setup.model, options);
        shelve_attempt(session);
        session->run = known;
    }
    if (!session->run)
        launch(session, options, true);
}

/* A search starts from the dense gain, which is no answer to show in place of the last design. */
static bool is_starting_point(const session_state *session, const run_record *run)
{
    slq_pattern pattern = run->design->data->pattern;
    int allowed =
        pattern.rows * pattern.cols - count_rules(session_layout(session), SLQ_LINK_FORBIDDEN);
    return session->design && session->freshness == DESIGN_STALE &&
           run->design->data->blocks == allowed;
}

static void show_attempt(session_state *session)
{
    const run_record *run = session->run;
    if (run_is_running(run) && run->design && is_starting_point(session, run))
        return;
    if (run && run->design && !session->setup.chosen)
        show_design(session, run->design,
                    run_is_running(run) ? DESIGN_PROVISIONAL : DESIGN_CURRENT);
    else if (run && !run_is_sweep(run) && !session->setup.chosen)
        session->freshness = DESIGN_STALE;
}

static void solve(session_state *session)
{
    slq_options options = session_options(session);
    pursue(session, &options);
    show_attempt(session);
}

static void adopt_automatic_gamma(session_state *session)
{
    const slq_snapshot *latest = run_latest_snapshot(session->run);
    slq_options *asked = &session->run->options;
    if (asked->goal != SLQ_GOAL_GAMMA || !isnan(asked->gamma) || !latest || isnan(latest->gamma))
        return;
    asked->gamma = session->setup.options.gamma = session->gamma_anchor = latest->gamma;
    int steps = session->gamma_steps;
    session->gamma_steps = 0;
    if (steps != 0)
        edit_step_gamma(session, steps);
}

static void finish_sweep(session_state *session)
{
    const run_record *run = session->run;
    if (run->outcome != SLQ_SOLVED)
        session_notify(session, INK_BAD, "The sweep found no design. %s",
                       run->failure ? run->failure : "");
    else
        session_notify(
            session, INK_GOOD, "Sweep %s: %s. Choose one in Trade-off; E exports them all.",
            run->stopped ? "stopped" : "done",
            say_count(session->curve ? slq_sweep_count(session->curve) : 0, "design").text);
    if (session->freshness != DESIGN_CURRENT)
        solve(session);
}

static void on_progress(session_state *session, run_progress *progress)
{
    run_record *run = session->run;
    session_add_to_curve(session, progress->sweep);
    run_record_update(run, progress);
    show_attempt(session);
    if (run->outcome == SLQ_SOLVED && run->design)
        offer(session, run->design->design);
    if (run->outcome != SLQ_RUNNING && run_is_sweep(run))
        finish_sweep(session);
    else
        adopt_automatic_gamma(session);
    export_resume(session);
    if (session->sweep_wanted && !run_is_running(session->run))
        session_sweep(session);
}

/* Takes over `next`. The setup before it is the caller's to keep or release afterwards. */
static void apply(session_state *session, session_setup next)
{
    bool other_problem = !same_problem(session->setup.model, next.model);
    if (!same_sizes(session->setup.model, next.model))
        forget_results(session);
    session->setup = next;
    session->sweep_wanted = false;
    session->freshness = DESIGN_STALE;
    session->gamma_steps = 0;
    export_abandon(session);
    replay_leave(session);
    worker_submit(session->worker, LANE_SUGGEST, NULL);
    analysis_cancel(session);
    if (other_problem) {
        shelve_attempt(session);
        redraw_curve(session);
    }
    if (next.chosen)
        show_design(session, next.chosen, DESIGN_CURRENT);
    else
        solve(session);
}

void session_begin(session_state *session, shared_model *model, const slq_options *options)
{
    session_setup old = session->setup;
    session_setup next = {model_hold(model), *options, NULL};
    if (!same_plant(old.model, model))
        forget_results(session);
    forget_edits(session);
    if (isnan(next.options.gamma))
        next.options.gamma = model->data->gamma;
    session->gamma_anchor = next.options.gamma;
    apply(session, next);
    setup_release(&old);
}

void session_edit(session_state *session, shared_model *model, const slq_options *options,
                  shared_design *chosen)
{
    session_setup next = {model_hold(model), *options, design_hold(chosen)};
    if (session->undo_count == UNDO_CAPACITY) {
        setup_release(&session->undo[0]);
        for (int i = 1; i < UNDO_CAPACITY; i++)
            session->undo[i - 1] = session->undo[i];
        session->undo_count--;
    }
    session->undo[session->undo_count++] = session->setup;
    apply(session, next);
}

void session_undo(session_state *session)
{
    if (session->undo_count == 0) {
        session_notify(session, INK_PLAIN, "There is nothing to undo.");
        return;
    }
    session_setup undone = session->setup;
    session_notify(session, INK_PLAIN, "Undone.");
    apply(session, session->undo[--session->undo_count]);
    setup_release(&undone);
}

void session_run_again(session_state *session)
{
    slq_options options = session_options(session);
    shelve_attempt(session);
    run_record_destroy(run_cache_take(&session->cache, session->setup.model, &options));
    design_assign(&session->setup.chosen, NULL);
    session->freshness = DESIGN_STALE;
    session->replay.number = 0;
    launch(session, &options, false);
    if (session->replay.paused)
        worker_grant_step(session->worker, LANE_SOLVE);
}

void session_sweep(session_state *session)
{
    slq_options options = session->setup.options;
    options.goal = SLQ_GOAL_SWEEP;
    options.pattern = (slq_pattern){0};
    options.gamma = (double)NAN;
    options.certify = false;
    session->sweep_wanted = false;
    replay_leave(session);
    pursue(session, &options);
    if (session->run && !run_is_running(session->run))
        finish_sweep(session);
}

void session_stop(session_state *session)
{
    if (!run_is_running(session->run)) {
        session_notify(session, INK_PLAIN, "Nothing is running.");
        return;
    }
    session->run->stopped = true;
    worker_interrupt(session->worker, LANE_SOLVE);
    replay_leave(session);
}
