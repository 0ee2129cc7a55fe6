#include "session/runs.h"

#include "session/analysis.h"
#include "session/replay.h"
#include "session/solve_task.h"

#include <assert.h>
#include <math.h>

void runs_forget_all(session_state *session)
{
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

static void offer_to_curve(session_state *session, const slq_design *design)
{
    if ((!session->curve && slq_sweep_create(&session->curve, NULL) != SLQ_OK) ||
        slq_sweep_offer(session->curve, design, NULL) != SLQ_OK)
        session_lacks_memory(session);
}

void runs_add_to_curve(session_state *session, const slq_sweep *designs)
{
    for (int i = 0; designs && i < slq_sweep_count(designs); i++)
        offer_to_curve(session, slq_sweep_design(designs, i));
}

static void add_cached_runs_to_curve(session_state *session)
{
    for (int i = 0; i < session->cache.count; i++) {
        const run_record *cached = session->cache.runs[i];
        if (!same_problem(cached->model, session->setup.model))
            continue;
        runs_add_to_curve(session, cached->sweep);
        if (cached->design)
            offer_to_curve(session, cached->design->design);
    }
}

/* A design that a run reports before its end has the status "interrupted". Once the run has ended,
 * its final designs take the place of those on the curve, and of one that was chosen from there. */
static void replace_interim_designs(session_state *session, const slq_sweep *final)
{
    slq_sweep *old = session->curve;
    session->curve = NULL;
    runs_add_to_curve(session, final);
    for (int i = 0; i < slq_sweep_count(old); i++)
        if (slq_design_get(slq_sweep_design(old, i))->status != SLQ_STATUS_INTERRUPTED)
            offer_to_curve(session, slq_sweep_design(old, i));
    slq_sweep_destroy(old);
    add_cached_runs_to_curve(session);

    const shared_design *chosen = session->setup.chosen;
    if (!chosen || chosen->data->status != SLQ_STATUS_INTERRUPTED)
        return;
    for (int i = 0; i < slq_sweep_count(final); i++) {
        if (!same_pattern(slq_design_get(slq_sweep_design(final, i))->pattern,
                          chosen->data->pattern))
            continue;
        shared_design *copy = design_share_copy(slq_sweep_design(final, i));
        if (copy) {
            design_assign(&session->setup.chosen, copy);
            design_assign(&session->design, copy);
        }
        design_release(copy);
        return;
    }
}

static void show_design(session_state *session, shared_design *design, design_freshness now)
{
    assert(design && now != DESIGN_STALE);
    if (session->freshness == DESIGN_STALE && design != session->design)
        design_assign(&session->previous, session->design);
    design_assign(&session->design, design);
    session->freshness = now;
    if (now == DESIGN_CURRENT)
        offer_to_curve(session, design->design);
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

static void launch(session_state *session, const slq_options *options, bool warm)
{
    assert(!session->run);
    session->run = run_record_create(session->setup.model, options);
    worker_task *task =
        session->run ? solve_task_create(session->run, warm, on_progress, session) : NULL;
    if (task) {
        worker_submit(session->worker, LANE_SOLVE, task);
        return;
    }
    run_record_destroy(session->run);
    session->run = NULL;
    session_lacks_memory(session);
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
        launch(session, options, true);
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

static void show_run_design(session_state *session)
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
}

static void on_progress(void *receiver, run_progress *progress)
{
    session_state *session = receiver;
    run_record *run = session->run;
    assert(run_is_running(run));
    runs_add_to_curve(session, progress->sweep);
    run_record_update(run, progress);
    show_run_design(session);
    if (run_is_running(run))
        return;
    if (run->sweep && !run->stopped)
        replace_interim_designs(session, run->sweep);
    if (run->outcome == SLQ_SOLVED && run->design)
        offer_to_curve(session, run->design->design);
    if (run_is_sweep(run))
        finish_sweep(session);
    else
        adopt_automatic_gamma(session);
}

void runs_follow_setup(session_state *session, bool new_problem)
{
    session->freshness = DESIGN_STALE;
    if (new_problem) {
        retire_run(session);
        slq_sweep_destroy(session->curve);
        session->curve = NULL;
        add_cached_runs_to_curve(session);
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
    slq_sweep_destroy(run->sweep); /* its other designs may break the new rules */
    run->sweep = NULL;
}

bool runs_have_swept(const session_state *session)
{
    for (int i = 0; i < session->cache.count; i++)
        if (run_is_sweep(session->cache.runs[i]) &&
            same_problem(session->cache.runs[i]->model, session->setup.model))
            return true;
    return run_is_sweep(session->run);
}

void runs_repeat(session_state *session)
{
    slq_options options = session_options(session);
    retire_run(session);
    run_record_destroy(run_cache_take(&session->cache, session->setup.model, &options));
    design_assign(&session->setup.chosen, NULL);
    session->freshness = DESIGN_STALE;
    session->replay.number = 0;
    launch(session, &options, false);
    if (session->replay.paused)
        worker_grant_step(session->worker, LANE_SOLVE);
}

void runs_sweep(session_state *session)
{
    slq_options options = session_options(session);
    options.goal = SLQ_GOAL_SWEEP;
    options.pattern = (slq_pattern){0};
    options.gamma = (double)NAN;
    options.certify = false;
    session->sweep_wanted = false;
    replay_leave(session);
    find_or_launch(session, &options);
    if (session->run && !run_is_running(session->run))
        finish_sweep(session);
}

void runs_stop(session_state *session)
{
    if (!run_is_running(session->run)) {
        session_notify(session, NOTICE_INFO, "Nothing is running.");
        return;
    }
    session->run->stopped = true;
    worker_interrupt(session->worker, LANE_SOLVE);
    replay_leave(session);
}
