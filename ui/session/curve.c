#include "session/curve.h"

#include <math.h>

/* Two polishes of one pattern differ by less than this share of the cost. */
#define CLEAR_SHARE 1e-4

void curve_add(session_state *session, const slq_design *design)
{
    if ((!session->curve && slq_sweep_create(&session->curve, NULL) != SLQ_OK) ||
        slq_sweep_offer(session->curve, design, NULL) != SLQ_OK)
        session_lacks_memory(session);
}

void curve_add_all(session_state *session, const slq_sweep *designs)
{
    for (int i = 0; i < slq_sweep_count(designs); i++)
        curve_add(session, slq_sweep_design(designs, i));
}

static void add_run(session_state *session, const run_record *run)
{
    if (!run || !same_problem(run->model, session->setup.model))
        return;
    curve_add_all(session, run->sweep);
    if (run->design)
        curve_add(session, run->design->design);
}

static void add_cached_runs(session_state *session, bool stopped_too)
{
    for (int i = 0; i < session->cache.count; i++)
        if (stopped_too || !session->cache.runs[i]->stopped)
            add_run(session, session->cache.runs[i]);
}

void curve_rebuild(session_state *session)
{
    slq_sweep_destroy(session->curve);
    session->curve = NULL;
    add_cached_runs(session, true);
}

static void replace_interim_choice(session_state *session, const slq_sweep *final)
{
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

void curve_replace_interim(session_state *session, const slq_sweep *final)
{
    slq_sweep *old = session->curve;
    session->curve = NULL;
    curve_add_all(session, final);
    for (int i = 0; i < slq_sweep_count(old); i++)
        if (slq_design_get(slq_sweep_design(old, i))->status != SLQ_STATUS_INTERRUPTED)
            curve_add(session, slq_sweep_design(old, i));
    slq_sweep_destroy(old);
    add_cached_runs(session, false);
    if (session->run && !run_is_running(session->run) && !session->run->stopped)
        add_run(session, session->run);
    replace_interim_choice(session, final);
}

slq_options curve_options(const session_state *session)
{
    slq_options options = session_options(session);
    options.goal = SLQ_GOAL_SWEEP;
    options.pattern = (slq_pattern){0};
    options.gamma = (double)NAN;
    options.certify = false;
    return options;
}

static bool ran_to_its_end(const run_record *sweep)
{
    return sweep && sweep->outcome == SLQ_SOLVED && slq_sweep_count(sweep->sweep) > 0 &&
           slq_design_get(slq_sweep_design(sweep->sweep, 0))->status != SLQ_STATUS_TIME_LIMIT;
}

/* A sweep ranks by the true cost, whatever its objective; and choosing a point may change that. */
bool curve_is_full(const session_state *session)
{
    slq_options options = curve_options(session);
    for (options.objective = 0; slq_objective_name(options.objective); options.objective++)
        if (ran_to_its_end(run_cache_find(&session->cache, session->setup.model, &options)))
            return true;
    return false;
}

bool curve_is_filling(const session_state *session)
{
    return session->fill || (run_is_sweep(session->run) && run_is_running(session->run));
}

/* A curve that starts with no blocks starts without feedback, which is no surprise. */
bool curve_point_is_fragile(const session_state *session, int index)
{
    const slq_design *design = slq_sweep_design(session->curve, index);
    slq_notes *warnings = NULL;
    bool fragile = slq_design_get(design)->blocks > 0 &&
                   slq_design_warnings(design, &warnings, NULL) == SLQ_OK &&
                   slq_notes_count(warnings) > 0;
    slq_notes_destroy(warnings);
    return fragile;
}

static bool meets_goal(const slq_options *options, const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    switch (options->goal) {
    case SLQ_GOAL_GAMMA:
        return !isnan(options->gamma);
    case SLQ_GOAL_BLOCKS:
        return data->blocks <= options->blocks;
    case SLQ_GOAL_MAX_LOSS:
        return slq_design_true_cost(design) <= data->lqr_cost * (1 + options->max_loss / 100);
    default:
        return false;
    }
}

/* What the goal minimises, among the designs that meet it. */
static double score(const slq_options *options, const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    if (options->goal == SLQ_GOAL_MAX_LOSS)
        return data->blocks;
    return slq_design_true_cost(design) +
           (options->goal == SLQ_GOAL_GAMMA ? options->gamma * data->link_cost : 0);
}

bool design_beats(const slq_options *options, const slq_design *first, const slq_design *second)
{
    return meets_goal(options, first) &&
           score(options, first) < (1 - CLEAR_SHARE) * score(options, second);
}

const slq_design *curve_better_than(const session_state *session, const slq_options *options,
                                    const shared_design *rival)
{
    const slq_design *best = NULL;
    for (int i = 0; i < slq_sweep_count(session->curve); i++) {
        const slq_design *point = slq_sweep_design(session->curve, i);
        if (meets_goal(options, point) && (!best || score(options, point) < score(options, best)))
            best = point;
    }
    return best && (!rival || design_beats(options, best, rival->design)) ? best : NULL;
}

bool options_seek_best(const session_state *session, const slq_options *options)
{
    slq_objective objective = options->objective == SLQ_OBJECTIVE_AUTOMATIC
                                  ? session->setup.model->data->objective
                                  : options->objective;
    bool on_true_cost = options->goal != SLQ_GOAL_GAMMA || objective == SLQ_OBJECTIVE_H2;
    return on_true_cost && options->method == SLQ_METHOD_AUTOMATIC && options->refine &&
           options->polish && !options->certify && !session->lesson.data;
}
