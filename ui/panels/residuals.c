#include "common/traits.h"
#include "draw/plot.h"
#include "panels/panel.h"
#include "panels/timeline.h"
#include "panels/words.h"
#include "session/replay.h"

#include <math.h>

enum { ROOM_FOR_ALL_CHARTS = 10, ROOM_FOR_BOTH = 58 };
#define LEAST_SHARE 1e-9
#define ROUND_OFF 1e-14
#define JUMP_MARK L'▾'

typedef enum {
    RESIDUAL,
    STEP,
    EXCESS,
    OFF_DIAGONAL,
    COUPLING,
    OBJECTIVE,
    LOWER_BOUND,
    BLOCKS,
    SERIES_COUNT
} series;
typedef enum { CHART_RESIDUALS, CHART_OBJECTIVE, CHART_BLOCKS, CHART_COUNT } chart;

typedef struct {
    panel_base base;
    chart major; /* the large plot */
} residuals_view;

static const struct {
    const char *name;
    chart chart;
    plot_pen pen;
} series_table[SERIES_COUNT] = {
    {"residual", CHART_RESIDUALS, {INK_ACCENT, 0, '*'}},
    {"step", CHART_RESIDUALS, {INK_SECOND, 1, '.'}},
    {"objective above its best", CHART_RESIDUALS, {INK_GOOD, 0, '*'}},
    {"W1 off-diagonal", CHART_RESIDUALS, {INK_THIRD, 0, 'o'}},
    {"‖P−W2ᵀ‖", CHART_RESIDUALS, {INK_SECOND, 1, '.'}},
    {"objective", CHART_OBJECTIVE, {INK_GOOD, 0, '*'}},
    {"lower bound", CHART_OBJECTIVE, {INK_SECOND, 1, '.'}},
    {"blocks", CHART_BLOCKS, {INK_THIRD, 0, '*'}},
};

/* Where a method has the paper's feasibility curves, they take the place of the other two. */
static double value_of(const slq_snapshot *at, series which, double best)
{
    bool feasibility = !isnan(at->off_diagonal);
    const double values[SERIES_COUNT] = {
        feasibility ? (double)NAN : at->residual,
        feasibility || at->step < ROUND_OFF ? (double)NAN : at->step,
        at->objective > best ? at->objective / best - 1 : (double)NAN,
        at->off_diagonal,
        at->coupling,
        at->objective,
        at->lower_bound,
        at->blocks < 0 ? (double)NAN : at->blocks};
    return values[which];
}

/* The y axis of the residuals ends a decade below the method's least. The Newton stages after it
 * reach round-off, which would flatten the method's curve. */
static plot_axis range_of(const run_timeline *timeline, chart which)
{
    plot_axis range = axis_empty(which == CHART_RESIDUALS), methods = range;
    for (int i = 0; i < timeline->history->count; i++)
        for (series s = RESIDUAL; s < SERIES_COUNT; s++) {
            double value = value_of(timeline->history->frames[i].snapshot, s, timeline->best);
            if (series_table[s].chart == which)
                axis_cover(&range, value);
            if (series_table[s].chart == which && stage_is_method(stage_at(timeline, i)))
                axis_cover(&methods, value);
        }
    if (which == CHART_RESIDUALS && !axis_is_empty(range))
        range.low =
            fmax(range.low, axis_is_empty(methods) ? LEAST_SHARE * range.high : methods.low / 10);
    range.whole = which == CHART_BLOCKS;
    if (which == CHART_OBJECTIVE)
        range.logarithmic = range.low > 0 && range.high > 100 * range.low;
    return range;
}

static plot_step step_at(const run_timeline *timeline, int index)
{
    const slq_snapshot *at = timeline->history->frames[index].snapshot;
    return (plot_step){stage_title(at->stage), at->iteration};
}

/* Returns whether the run has such a curve. */
static bool draw_series(plot_area *plot, const run_timeline *timeline, series which)
{
    bool any = false;
    plot_lift(plot);
    for (int i = 0; i < timeline->history->count; i++) {
        double value = value_of(timeline->history->frames[i].snapshot, which, timeline->best);
        any = any || !isnan(value);
        if (i > 0 && stage_at(timeline, i) != stage_at(timeline, i - 1) && which != BLOCKS)
            plot_lift(plot);
        plot->step = step_at(timeline, i);
        /* An exact zero has no logarithm, and lies on the floor. */
        if (i <= timeline->shown)
            plot_to(plot, series_table[which].pen, timeline->position[i],
                    value == 0 ? fmax(0, plot->y.low) : value);
    }
    return any;
}

/* A finished stage has its record's count, as in the header: its last iteration may have left no
 * frame. `next` is the first record that no earlier segment has taken. */
static int iterations_of(const run_timeline *timeline, int segment, const stage_list *stages,
                         int *next)
{
    const slq_snapshot *last =
        timeline->history->frames[timeline->starts[segment + 1] - 1].snapshot;
    for (int i = *next; i < stages->done_count; i++)
        if (stages->done[i].stage == last->stage) {
            *next = i + 1;
            return stages->done[i].iterations;
        }
    return last->iteration;
}

static void mark_stages(const plot_area *plot, const run_timeline *timeline,
                        const stage_list *stages, view field, view labels)
{
    for (int k = 0, next = 0; k < timeline->segments; k++) {
        int left = plot_column(plot, timeline->edges[k]),
            right = plot_column(plot, timeline->edges[k + 1]);
        slq_stage stage = stage_at(timeline, timeline->starts[k]);
        if (left > 0)
            view_fill(view_part(field, left, 0, 1, field.height), INK_FAINT, L'┊');
        view slot = view_part(labels, left + (left > 0), 0,
                              right - left - (left > 0) + (k + 1 == timeline->segments), 1);
        int iterations = iterations_of(timeline, k, stages, &next);
        phrase label = say("%s %d", stage_title(stage), iterations);
        plot_name_part(plot, timeline->edges[k], iterations < 2 ? stage_title(stage) : label.text);
        if (iterations < 2 || view_measure(slot, label.text) > slot.width)
            label = say("%s", stage_title(stage));
        if (view_measure(slot, label.text) <= slot.width)
            view_centre(slot, 0, stage_is_method(stage) ? INK_PLAIN : INK_FAINT, label.text);
    }
}

/* Returns whether there is any. */
static bool mark_jumps(plot_area *plot, const run_timeline *timeline)
{
    bool any = false;
    for (int i = 0; i <= timeline->shown; i++)
        if (timeline->history->frames[i].jumped) {
            plot->step = step_at(timeline, i);
            plot_mark(plot, INK_THIRD | BOLD, JUMP_MARK, timeline->position[i], plot->y.high);
            any = true;
        }
    return any;
}

static void mark_frames(const plot_area *plot, const run_timeline *timeline, view field)
{
    for (int x = 0, i = 0; x < field.width; x++) {
        while (i + 1 < timeline->history->count && plot_column(plot, timeline->position[i]) < x)
            i++;
        view_mark(view_part(field, x, 0, 1, field.height),
                  (hotspot){.item = 1 + timeline->history->frames[i].number});
    }
}

static void draw_minor(const run_timeline *timeline, chart which, view area, const plot_area *above)
{
    series own = which == CHART_RESIDUALS   ? RESIDUAL
                 : which == CHART_OBJECTIVE ? OBJECTIVE
                                            : BLOCKS;
    static const char *const names[CHART_COUNT] = {"res.", "obj.", "blk."};
    int margin = above->field.x - area.x;
    const plot_axis range = range_of(timeline, which);
    plot_area plot =
        plot_bare(view_part(area, margin, 0, above->field.width, area.height), above->x, range);
    plot_name_y(&plot, series_table[own].name);
    view_fill(view_part(area, margin - 1, 0, 1, area.height), INK_FAINT, L'│');
    view_right(area, margin - 1, (area.height - 1) / 2, series_table[own].pen.style, names[which]);
    if (area.height >= 3) {
        view_right(area, margin - 1, 0, INK_FAINT,
                   say_number(plot.y.high, margin > 5 ? 3 : 2).text);
        view_right(area, margin - 1, area.height - 1, INK_FAINT,
                   say_number(plot.y.low, margin > 5 ? 3 : 2).text);
    }
    draw_series(&plot, timeline, own == RESIDUAL && !isnan(timeline->best) ? EXCESS : own);
    if (area.height >= 3 || axis_is_empty(range))
        return;
    phrase extent = say(" %s", say_number(range.low, 3).text);
    if (range.high > range.low)
        say_more(&extent, " – %s", say_number(range.high, 3).text);
    view_right(area, area.width, 0, INK_FAINT, extent.text);
}

static void draw_legend(view border, const bool present[SERIES_COUNT], bool jumps)
{
    int x =
        jumps ? pen_legend(border, 0, (plot_pen){.style = INK_THIRD | BOLD}, JUMP_MARK, "jump") : 0;
    /* Beside the feasibility curves, the later stages' residuals need no name. */
    for (series s = present[OFF_DIAGONAL] ? OFF_DIAGONAL : RESIDUAL; s < SERIES_COUNT; s++)
        if (present[s])
            x = pen_legend(border, x, series_table[s].pen, 0, series_table[s].name);
}

/* The method's objective. While the run is stepped by hand, also the count of those steps. */
static phrase say_progress(const run_timeline *timeline, bool paused, bool roomy)
{
    phrase count = paused
                       ? say_count(timeline->history->frames[timeline->shown].number, "iteration")
                       : say("%s", "");
    roomy = roomy && paused;
    int index = timeline->shown;
    while (index > 0 && !stage_is_method(stage_at(timeline, index)))
        index--;
    const slq_snapshot *at = timeline->history->frames[index].snapshot;
    if (timeline->segments == 0 || !stage_is_method(at->stage) || isnan(at->objective))
        return count;
    return say("%s%s%s objective %s", roomy ? count.text : "", roomy ? " · " : "",
               stage_title(at->stage), say_number(at->objective, 4).text);
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    if (replay_index(session) < 0) {
        view_placeholder(inside, run_is_running(session->run)
                                     ? "Starting …"
                                     : "No iterations are recorded. r solves again.");
        return;
    }
    run_timeline timeline;
    timeline_lay_out(&timeline, &session->run->history, replay_index(session));
    chart major = ((const residuals_view *)panel)->major;
    plot_axis range = range_of(&timeline, major);
    int minor = inside.height >= ROOM_FOR_ALL_CHARTS ? larger(1, (inside.height - 2) / 6) : 0;
    int height = inside.height - 1 - (CHART_COUNT - 1) * minor;
    plot_area plot = plot_begin(view_part(inside, 0, 0, inside.width, height),
                                (plot_axis){.low = 0, .high = timeline.length}, range, NULL);
    view field = view_part(inside, plot.field.x - inside.x, 0, plot.field.width, inside.height - 1);
    mark_stages(&plot, &timeline, &session->run->stages, field,
                view_part(inside, field.x - inside.x, inside.height - 1, field.width, 1));
    if (session->replay.number > 0)
        view_fill(view_part(field, plot_column(&plot, timeline.position[timeline.shown]), 0, 1,
                            field.height),
                  INK_THIRD, L'│');
    bool present[SERIES_COUNT] = {false};
    for (int s = SERIES_COUNT - 1; s >= 0; s--)
        present[s] = series_table[s].chart == major && draw_series(&plot, &timeline, (series)s);
    for (int k = 1; k < CHART_COUNT && minor > 0; k++)
        draw_minor(&timeline, (chart)cycle((int)major, k, CHART_COUNT),
                   view_part(inside, 0, height + (k - 1) * minor, inside.width, minor), &plot);
    if (axis_is_empty(range)) {
        view_fill(view_part(inside, 0, 0, inside.width, height), INK_PLAIN, L' ');
        view_placeholder(plot.field, run_is_running(session->run)
                                         ? "Nothing to plot yet."
                                         : "These stages have no residual.");
    }
    mark_frames(&plot, &timeline, field);
    draw_legend(border, present, mark_jumps(&plot, &timeline));
    view_caption(
        border, true, INK_PLAIN,
        say_progress(&timeline, session->replay.paused, border.width >= ROOM_FOR_BOTH).text);
}

static phrase describe(const panel_base *panel, const session_state *session)
{
    (void)panel;
    if (replay_index(session) < 0)
        return say("%s", "");
    const slq_snapshot *at = session->run->history.frames[replay_index(session)].snapshot;
    phrase text = say("%s %d", stage_title(at->stage), at->iteration);
    if (at->cost != SLQ_OBJECTIVE_AUTOMATIC)
        say_more(&text, " on %s", cost_words(at->cost));
    if (at->jumped)
        say_more(&text, ", a jump");
    for (series s = RESIDUAL; s < SERIES_COUNT; s++)
        if (!isnan(value_of(at, s, (double)NAN)))
            say_more(&text, ", %s %s", series_table[s].name,
                     say_number(value_of(at, s, (double)NAN), s >= OBJECTIVE ? 5 : 2).text);
    if (!isnan(at->eta))
        say_more(&text, ", η %s", say_number(at->eta, 3).text);
    return text;
}

static void switch_chart(const ui_event *event)
{
    residuals_view *self = event->target;
    self->major = (chart)cycle((int)self->major, key_direction(event->key), CHART_COUNT);
}

static void click(const ui_event *event)
{
    replay_seek(event->session, event->item);
}

static void scrub(const ui_event *event)
{
    replay_step(event->session,
                key_direction(event->key) *
                    (event->key == PRESS_LEFT || event->key == PRESS_RIGHT ? 1 : 10));
}

static bool is_replaying(const ui_event *event)
{
    return event->session->replay.number > 0;
}

static const key_binding bindings[] = {
    {{PRESS_DOWN, PRESS_UP},
     "↑↓",
     "curves",
     "Plot the residuals, the objective or the block count",
     switch_chart,
     NULL},
    {{PRESS_RIGHT, PRESS_LEFT, PRESS_PAGE_UP, PRESS_PAGE_DOWN},
     "←→",
     "scrub",
     "Step through a replay",
     scrub,
     is_replaying},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const panel_kind residuals_panel = {
    {"Residuals",
     "How the run converges, on a log scale. ┊ marks where one stage hands over to the next; a "
     "short stage is stretched so that it can be seen, and its iterations are given below it.\n"
     "The residual is what the stage drives to zero: ‖u−v‖/η for DR, whose u is feasible and whose "
     "v is sparse. The step is the relative change of the iterate. A curve that stays level or "
     "climbs is a method that oscillates or diverges.\n"
     "▾ marks a jump: DR kept one pattern for a while, and moved straight to its optimum. The drop "
     "there is not the work of DR's own steps.\n"
     "admm and palm show the paper's feasibility curves instead: the entries of W1 off its "
     "diagonal blocks, and ‖P−W2ᵀ‖.\n"
     "obj. is the stage's own objective, γ·blocks included, and blk. the block count. Click or "
     "drag in the plot to see the gain at that iteration.",
     bindings},
    .size = sizeof(residuals_view),
    .draw = draw,
    .describe = describe,
    .click = click,
};
