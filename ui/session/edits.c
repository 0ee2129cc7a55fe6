#include "session/edits.h"

#include "common/traits.h"
#include "session/runs.h"
#include "session/session.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { STEPS_PER_DECADE = 4 };
#define LEAST_GAMMA 1e-30
#define GREATEST_GAMMA 1e30
/* A step skips values of the grid within this factor of the present gamma or the anchor. */
#define LEAST_STEP 1.25

void edit_options(session_state *session, const slq_options *options)
{
    session_edit(session, session->setup.model, options, NULL);
}

static void set_gamma(session_state *session, double gamma)
{
    slq_options options = session->setup.options;
    options.goal = SLQ_GOAL_GAMMA;
    options.gamma = gamma;
    edit_options(session, &options);
    if (session_options(session).goal == SLQ_GOAL_PATTERN)
        session_notify(session, NOTICE_WARNING,
                       "Every block is pinned or forbidden, so γ changes nothing. "
                       "A in Gain K frees them all.");
}

void edit_gamma(session_state *session, double gamma)
{
    session->gamma_anchor = isnan(gamma) ? session->setup.model->data->gamma : gamma;
    set_gamma(session, session->gamma_anchor);
}

/* 1, 1.8, 3.2 or 5.6 times a power of ten, exactly as it would be typed. */
static double grid_value(double index)
{
    return strtod(say("%.1e", pow(10, index / STEPS_PER_DECADE)).text, NULL);
}

static bool is_near(double first, double second)
{
    return first < LEAST_STEP * second && second < LEAST_STEP * first;
}

/* The next value of the grid, or the anchor if that comes first, so that a step back finds a typed
 * value again. */
static double next_gamma(double gamma, double anchor, int direction)
{
    double index = round(STEPS_PER_DECADE * log10(gamma));
    double next = grid_value(index);
    while ((next - gamma) * direction <= 0 || is_near(next, gamma) || is_near(next, anchor))
        next = grid_value(index += direction);
    bool passes_anchor = (anchor - gamma) * direction > 0 && (next - anchor) * direction > 0;
    return passes_anchor ? anchor : next;
}

void edit_step_gamma(session_state *session, int steps)
{
    double gamma = session->setup.options.gamma;
    if (isnan(gamma))
        gamma = run_latest_gamma(session->run);
    if (isnan(gamma) && run_is_running(session->run) &&
        session->run->options.goal == SLQ_GOAL_GAMMA && !session->setup.chosen) {
        session->gamma_steps += steps;
        return;
    }
    if (isnan(gamma))
        gamma = session->design ? 1e-2 * session->design->data->lqr_cost : 1;
    if (gamma == 0 && steps > 0)
        gamma = 1e-5 * (session->design ? session->design->data->lqr_cost : 1);
    for (int i = 0; i < abs(steps) && (gamma > 0 || steps > 0); i++)
        gamma = next_gamma(fmax(LEAST_GAMMA, fmin(gamma, GREATEST_GAMMA)), session->gamma_anchor,
                           steps > 0 ? 1 : -1);
    set_gamma(session, gamma);
}

slq_layout *edit_copy_layout(session_state *session)
{
    slq_layout *draft = NULL;
    slq_error error;
    if (slq_layout_copy(session_layout(session), &draft, &error) != SLQ_OK)
        session_show_error(session, &error);
    return draft;
}

/* The topology that `given` and the rules impose. It has no data where the search is free to
 * choose. */
static slq_pattern imposed_pattern(const slq_layout *layout, slq_pattern given)
{
    if (!given.on && count_rules(layout, SLQ_LINK_FREE) > 0)
        return given;
    slq_pattern pattern = slq_pattern_create(slq_layout_groups(layout, SLQ_INPUTS),
                                             slq_layout_groups(layout, SLQ_MEASUREMENTS));
    for (int col = 0; pattern.on && col < pattern.cols; col++)
        for (int row = 0; row < pattern.rows; row++) {
            slq_link_rule rule = slq_layout_rule(layout, row, col);
            pattern.on[row + col * pattern.rows] =
                rule == SLQ_LINK_PINNED ||
                (rule == SLQ_LINK_FREE && given.on && slq_reads(given, row, col));
        }
    return pattern;
}

shared_model *model_with_rules(const shared_model *base, const slq_layout *layout,
                               slq_pattern given, slq_error *error)
{
    slq_pattern pattern = imposed_pattern(layout, given);
    shared_model *model = model_variant(base, layout, pattern, error);
    slq_pattern_destroy(&pattern);
    return model;
}

shared_model *model_for_setup(const session_state *session, const shared_model *base,
                              const slq_layout *layout, slq_options *options, slq_error *error)
{
    slq_pattern given = {0};
    if (options->goal == SLQ_GOAL_PATTERN && same_groups(layout, session_layout(session)))
        given = session->setup.model->pattern;
    else if (options->goal == SLQ_GOAL_PATTERN)
        options->goal = SLQ_GOAL_GAMMA;
    return model_with_rules(base, layout, given, error);
}

/* Whether the draft only pins blocks that the design on show uses, and forbids others. */
static bool confirms_design(const session_state *session, const slq_layout *draft)
{
    const slq_layout *layout = session_layout(session);
    if (session->freshness != DESIGN_CURRENT || !same_groups(draft, layout))
        return false;
    slq_pattern pattern = session->design->data->pattern;
    for (int row = 0; row < pattern.rows; row++)
        for (int col = 0; col < pattern.cols; col++) {
            slq_link_rule rule = slq_layout_rule(draft, row, col);
            if (slq_layout_price(draft, row, col) != slq_layout_price(layout, row, col) ||
                slq_layout_delay(draft, row, col) != slq_layout_delay(layout, row, col))
                return false;
            if (rule != slq_layout_rule(layout, row, col) &&
                rule != (slq_reads(pattern, row, col) ? SLQ_LINK_PINNED : SLQ_LINK_FORBIDDEN))
                return false;
        }
    return true;
}

void edit_layout(session_state *session, slq_layout *draft)
{
    if (!draft || slq_layout_equal(draft, session_layout(session))) {
        slq_layout_destroy(draft);
        return;
    }
    slq_options options = session->setup.options;
    slq_error error;
    shared_model *model = model_for_setup(session, session->setup.model, draft, &options, &error);
    if (!model) {
        session_show_error(session, &error);
    } else if (confirms_design(session, draft)) {
        runs_carry_over(session, model);
        session_edit(session, model, &options, session->setup.chosen);
    } else {
        session_edit(session, model, &options, NULL);
    }
    model_release(model);
    slq_layout_destroy(draft);
}

void edit_rule(session_state *session, int row, int col, slq_link_rule rule)
{
    slq_layout *draft = edit_copy_layout(session);
    if (draft)
        slq_layout_set_rule(draft, row, col, rule);
    edit_layout(session, draft);
}

/* Without a pattern, all blocks are freed. */
static void set_all_rules(session_state *session, const slq_pattern *pattern)
{
    slq_layout *draft = edit_copy_layout(session);
    for (int row = 0; draft && row < slq_layout_groups(draft, SLQ_INPUTS); row++)
        for (int col = 0; col < slq_layout_groups(draft, SLQ_MEASUREMENTS); col++)
            slq_layout_set_rule(draft, row, col,
                                !pattern                        ? SLQ_LINK_FREE
                                : slq_reads(*pattern, row, col) ? SLQ_LINK_PINNED
                                                                : SLQ_LINK_FORBIDDEN);
    edit_layout(session, draft);
}

void edit_fix_all_blocks(session_state *session)
{
    if (!session->design || !same_groups(session->design->data->layout, session_layout(session))) {
        session_notify(session, NOTICE_WARNING,
                       "There is no design to start from. p and f fix a block.");
        return;
    }
    session_notify(session, NOTICE_INFO, "Drawing: Enter switches a block on or off; A frees all.");
    set_all_rules(session, &session->design->data->pattern);
}

void edit_free_all_blocks(session_state *session)
{
    set_all_rules(session, NULL);
}

bool edit_pattern(session_state *session, const char *text, slq_error *error)
{
    slq_pattern pattern = {0};
    if (text && slq_pattern_parse(session_layout(session), text, &pattern, error) != SLQ_OK)
        return false;
    slq_options options = session->setup.options;
    options.goal = text ? SLQ_GOAL_PATTERN : SLQ_GOAL_GAMMA;
    shared_model *model =
        model_with_rules(session->setup.model, session_layout(session), pattern, error);
    slq_pattern_destroy(&pattern);
    if (!model)
        return false;
    session_edit(session, model, &options, NULL);
    model_release(model);
    return true;
}

slq_options options_with_objective(const session_state *session, slq_objective objective)
{
    slq_options options = session->setup.options;
    if (session_options(session).objective != objective && options.method == SLQ_METHOD_AUTOMATIC &&
        !options.certify && !options.no_relaxation)
        options.objective = objective;
    return options;
}

/* The options that ask for a point of the curve: a gamma at which it has the least true cost +
 * gamma * links, or where there is none, its number of blocks. */
static slq_options options_for_point(const session_state *session, int index)
{
    const slq_design_data *point = slq_design_get(slq_sweep_design(session->curve, index));
    slq_options options = point->objective == SLQ_OBJECTIVE_H2
                              ? options_with_objective(session, SLQ_OBJECTIVE_H2)
                              : session->setup.options;
    double low, high;
    if (!slq_sweep_gamma_range(session->curve, index, &low, &high) ||
        method_traits_of(options.method).prices_norms) {
        options.goal = SLQ_GOAL_BLOCKS;
        options.blocks = point->blocks;
        options.certify = false;
    } else if (low > 0 || isfinite(high)) {
        double middle = low == 0 ? high / 2 : isinf(high) ? 2 * low : sqrt(low * high);
        options.goal = SLQ_GOAL_GAMMA;
        options.gamma = strtod(say("%.2e", middle).text, NULL);
    }
    return options;
}

void edit_choose(session_state *session, int index)
{
    assert(index >= 0 && index < slq_sweep_count(session->curve));
    slq_options options = options_for_point(session, index);
    shared_design *chosen = design_share_copy(slq_sweep_design(session->curve, index));
    if (chosen)
        session_edit(session, session->setup.model, &options, chosen);
    else
        session_lacks_memory(session);
    design_release(chosen);
}
