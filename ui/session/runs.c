#include "session/runs.h"

#include "common/clock.h"
#include "common/traits.h"
#include "session/analysis.h"
#include "session/curve.h"
#include "session/replay.h"
#include "session/solve_task.h"

#include <assert.h>
#include <math.h>

/* Without an edit for this long, the user counts as idle. It is longer than a key's repeat. */
#define IDLE_SECONDS 0.5

/* The points that it has found stay on the curve. */
static void cancel_fill(session_state *session)
{
    if (session->fill)
        worker_cancel(session->worker, LANE_SOLVE);
    run_record_destroy(session->fill);
    session->fill = NULL;
}

void runs_forget_all(session_state *session)
{
    cancel_fill(session);
    analysis_clear(session);
    worker_cancel(session->worker, LANE_SOLVE);
    run_record_destroy(session->run);
    session->run = NULL;
    run_cache_clear(&session->cache);
    design_assign(&session->design, NULL);
    design_assign(&session->previous, NULL);
    slq_sweep_destroy(session->curve);
    session->curve = NULL;
}

static void show_design(session_state *session, shared_design *design, design_freshness now)
{
    assert(design && now != DESIGN_STALE);
    if (session->freshness == DESIGN_STALE && design != session->design)
        design_assign(&session->previous, session->design);
    design_assign(&session->design, design);
    session->freshness = now;
    if (now == DESIGN_CURRENT)
        curve_add(session, design->design);
}

/* Cancels the run if it is going, and caches whatever is worth keeping. */
static void retire_run(session_state *session)
{
    if (!session->run)
        return;
    if (run_is_running(session->run)) {
        worker_cancel(session->worker, LANE_SOLVE);
        session->run->stopped = true;
    }
    if (session->run->stopped && !session->run->sweep)
        run_record_destroy(session->run);
    else
        run_cache_put(&session->cache, session->run);
    session->run = NULL;
}

static void on_progress(void *receiver, run_progress *progress);

/* NULL after a notice. */
static run_record *submit(session_state *session, const slq_options *options, run_manner manner)
{
    cancel_fill(session);
    run_record *run = run_record_create(session->setup.model, options);
    worker_task *task = run ? solve_task_create(run, manner, on_progress, session) : NULL;
    if (task) {
        worker_submit(session->worker, LANE_SOLVE, task);
        return run;
    }
    run_record_destroy(run);
    session_lacks_memory(session);
    return NULL;
}

/* Makes the run one with these options: the present one, a cached one or a new one. */
static void find_or_launch(session_state *session, const slq_options *options)
{
    if (!run_matches(session->run, session->setup.model, options)) {
        run_record *known = run_cache_take(&session->cache, session->setup.model, options);
        retire_run(session);
        session->run = known;
    }
    if (!session->run)
        session->run = submit(session, options, RUN_WARM);
}

/* A search starts from the dense gain, which should not replace the last design on the screen. */
static bool is_starting_point(const session_state *session, const run_record *run)
{
    slq_pattern pattern = run->design->data->pattern;
    int allowed =
        pattern.rows * pattern.cols - count_rules(session_layout(session), SLQ_LINK_FORBIDDEN);
    return session->design && session->freshness == DESIGN_STALE &&
           run->design->data->blocks == allowed;
}

/* A copy of the curve's answer to the run's goal where that beats the rival; else NULL. */
static shared_design *better_known(const session_state *session, const shared_design *rival)
{
    const slq_options *options = &session->run->options;
    const slq_design *point =
        options_seek_best(session, options) ? curve_better_than(session, options, rival) : NULL;
    return point ? design_share_copy(point) : NULL;
}

/* While a run goes on, the best that is known stays on show until the run improves on it. */
static void show_best_so_far(session_state *session)
{
    const run_record *run = session->run;
    if (session->freshness == DESIGN_STALE) {
        shared_design *known = better_known(session, NULL);
        if (known)
            show_design(session, known, DESIGN_PROVISIONAL);
        design_release(known);
    }
    if (!run->design || is_starting_point(session, run))
        return;
    if (session->freshness == DESIGN_STALE || !options_seek_best(session, &run->options) ||
        !design_beats(&run->options, session->design->design, run->design->design))
        show_design(session, run->design, DESIGN_PROVISIONAL);
}

/* A design that is known to be beaten is never the answer. */
static void show_answer(session_state *session)
{
    run_record *run = session->run;
    shared_design *better = better_known(session, run->design);
    /* A sweep's interim design has no margins yet, so a finished run waits for the sweep's end. */
    if (better && better->data->status == SLQ_STATUS_INTERRUPTED && !run->stopped)
        design_assign(&better, NULL);
    if (better) {
        design_assign(&run->design, better);
        run->beaten = true;
    }
    design_release(better);
    if (run->design)
        show_design(session, run->design, DESIGN_CURRENT);
    else
        session->freshness = DESIGN_STALE;
}

static void show_run_design(session_state *session)
{
    if (!session->run || run_is_sweep(session->run) || session->setup.chosen)
        return;
    if (run_is_running(session->run))
        show_best_so_far(session);
    else
        show_answer(session);
}

static void solve(session_state *session)
{
    slq_options options = session_options(session);
    find_or_launch(session, &options);
    show_run_design(session);
}

/* A run may try several automatic gammas, so only its end says which one the design is for. That
 * one becomes the run's key in the cache, and the setup's gamma.
 */
static void adopt_automatic_gamma(session_state *session)
{
    run_record *run = session->run;
    assert(!run_is_running(run));
    if (run->options.goal != SLQ_GOAL_GAMMA || !isnan(run->options.gamma))
        return;
    run->options.gamma = run->design ? run->design->data->gamma : run_latest_gamma(run);
    assert(isnan(session->setup.options.gamma));
    session->setup.options.gamma = session->gamma_anchor = run->options.gamma;
}

static void finish_sweep(session_state *session)
{
    const run_record *run = session->run;
    if (run->outcome != SLQ_SOLVED)
        session_notify(session, NOTICE_ERROR, "The sweep found no design. %s",
                       run->failure ? run->failure : "");
    else
        session_notify(
            session, NOTICE_SUCCESS, "Sweep %s: %s. Choose one in Trade-off; E exports them all.",
            run->stopped ? "stopped" : "done",
            say_count(session->curve ? slq_sweep_count(session->curve) : 0, "design").text);
    /* The panels go back to the run that found the design on show. */
    replay_leave(session);
    retire_run(session);
    slq_options options = session_options(session);
    if (session->freshness != DESIGN_CURRENT)
        solve(session);
    else if (!session->setup.chosen)
        session->run = run_cache_take(&session->cache, session->setup.model, &options);
    show_run_design(session);
}

static void finish_fill(session_state *session)
{
    run_record *fill = session->fill;
    session->fill = NULL;
    if (fill->sweep)
        curve_replace_interim(session, fill->sweep);
    run_cache_put(&session->cache, fill);
    show_run_design(session);
}

static void on_progress(void *receiver, run_progress *progress)
{
    session_state *session = receiver;
    run_record *run = session->fill ? session->fill : session->run;
    assert(run_is_running(run));
    curve_add_all(session, progress->sweep);
    run_record_update(run, progress);
    if (run == session->fill) {
        if (!run_is_running(run))
            finish_fill(session);
        return;
    }
    if (!run_is_running(run)) {
        if (run->sweep && !run->stopped)
            curve_replace_interim(session, run->sweep);
        if (run->outcome == SLQ_SOLVED && run->design)
            curve_add(session, run->design->design);
        adopt_automatic_gamma(session);
    }
    if (!run_is_running(run) && run_is_sweep(run))
        finish_sweep(session);
    else
        show_run_design(session);
}

/* A lesson sweeps where its text says so, and a certifying method can take hours. */
static bool wants_fill(const session_state *session)
{
    if (session->fill_due == 0 || session->fill || run_is_running(session->run) ||
        session->freshness != DESIGN_CURRENT || session->lesson.data)
        return false;
    slq_options options = curve_options(session);
    return !method_traits_of(options.method).certifies &&
           count_rules(session_layout(session), SLQ_LINK_FREE) > 0 &&
           !run_cache_find(&session->cache, session->setup.model, &options);
}

double runs_fill_due(const session_state *session)
{
    return wants_fill(session) ? session->fill_due : HUGE_VAL;
}

bool runs_tick(session_state *session)
{
    if (seconds_now() < runs_fill_due(session))
        return false;
    slq_options options = curve_options(session);
    session->fill = submit(session, &options, RUN_IN_BACKGROUND);
    session->fill_due = 0;
    return true;
}

void runs_follow_setup(session_state *session, bool new_problem)
{
    slq_options sweep = curve_options(session);
    if (!run_matches(session->fill, session->setup.model, &sweep))
        cancel_fill(session);
    /* As the newest in the cache, the curve's sweep is the last to be dropped. */
    run_cache_put(&session->cache, run_cache_take(&session->cache, session->setup.model, &sweep));
    session->fill_due = seconds_now() + IDLE_SECONDS;
    session->freshness = DESIGN_STALE;
    if (new_problem) {
        retire_run(session);
        curve_rebuild(session);
    }
    if (!session->setup.chosen) {
        solve(session);
        return;
    }
    /* Another run's iterations do not belong beside the chosen design, but a sweep may go on. */
    if (!run_is_sweep(session->run))
        retire_run(session);
    show_design(session, session->setup.chosen, DESIGN_CURRENT);
}

void runs_carry_over(session_state *session, shared_model *model)
{
    run_record *run = session->run;
    assert(session->freshness == DESIGN_CURRENT && same_plant(session->setup.model, model));
    /* A given pattern is owned by the run's model, and solving it again gives the same design. */
    if (!run || run->design != session->design || run->options.goal == SLQ_GOAL_PATTERN)
        return;
    model_assign(&run->model, model);
    run->carried_over = true;
    slq_sweep_destroy(run->sweep); /* its other designs may break the new rules */
    run->sweep = NULL;
}

void runs_repeat(session_state *session)
{
    slq_options options = session_options(session);
    retire_run(session);
    run_record_destroy(run_cache_take(&session->cache, session->setup.model, &options));
    design_assign(&session->setup.chosen, NULL);
    session->freshness = DESIGN_STALE;
    session->replay.number = 0;
    session->fill_due = seconds_now() + IDLE_SECONDS;
    session->run = submit(session, &options, RUN_COLD);
    if (session->replay.paused)
        worker_grant_step(session->worker, LANE_SOLVE);
}

void runs_sweep(session_state *session)
{
    slq_options options = curve_options(session);
    session->sweep_wanted = false;
    replay_leave(session);
    if (session->fill) {
        retire_run(session);
        session->run = session->fill;
        session->fill = NULL;
    }
    find_or_launch(session, &options);
    if (session->run && !run_is_running(session->run))
        finish_sweep(session);
}

void runs_stop(session_state *session)
{
    if (curve_is_filling(session))
        session->fill_due = 0;
    if (session->fill) {
        cancel_fill(session);
        session_notify(session, NOTICE_INFO, "The curve stays as it is. s fills it.");
        return;
    }
    if (!run_is_running(session->run)) {
        session_notify(session, NOTICE_INFO, "Nothing is running.");
        return;
    }
    session->run->stopped = true;
    worker_interrupt(session->worker, LANE_SOLVE);
    replay_leave(session);
}
