#include "common/loss.h"
#include "draw/plot.h"
#include "panels/panel.h"
#include "panels/words.h"
#include "session/curve.h"
#include "session/edits.h"

#include <math.h>
#include <string.h>

enum { TABLE_WIDTH = 40, MOST_DIGITS = 3, ROOM_FOR_TABLE = 76, ROOM_FOR_LEGEND = 54 };
#define LEAST_LOG_LOSS 1e-3
/* Beyond this loss, in per cent, a linear scale would flatten the rest of the curve. */
#define MOST_LINEAR_LOSS 1e3
#define FRAGILE_MARK L'!'
#define PAPER_MARK L'□'

typedef struct {
    panel_base base;
    bool other_scale; /* than the one that suits the curve */
} trade_off_view;

static int blocks_at(const session_state *session, int index)
{
    return slq_design_get(slq_sweep_design(session->curve, index))->blocks;
}

/* The curve's index of the point at a place, and the reverse. The panel runs from dense to sparse,
 * so that → is sparser here as everywhere. */
static int mirrored(const session_state *session, int place)
{
    return slq_sweep_count(session->curve) - 1 - place;
}

/* The point that is the design on show, or -1. */
static int current_point(const session_state *session)
{
    for (int i = 0; session->design && i < slq_sweep_count(session->curve); i++)
        if (blocks_at(session, i) == session->design->data->blocks &&
            fabs(percent_above(slq_design_true_cost(slq_sweep_design(session->curve, i)),
                               slq_design_true_cost(session->design->design))) < 1e-4)
            return i;
    return -1;
}

static void choose(session_state *session, int index)
{
    if (index < slq_sweep_count(session->curve) &&
        (index != current_point(session) || session->freshness != DESIGN_CURRENT))
        edit_choose(session, index);
}

static void click(const ui_event *event)
{
    choose(event->session, event->item);
}

static void choose_next(const ui_event *event)
{
    int count = slq_sweep_count(event->session->curve);
    int index = current_point(event->session);
    if (count == 0)
        return;
    if (index < 0) {
        /* From a design off the curve, the next point is the first on that side of it. */
        int blocks = event->session->design ? event->session->design->data->blocks : 0;
        for (index = 0; index < count && blocks_at(event->session, index) <= blocks;)
            index++;
        index -= key_direction(event->key) < 0;
    }
    choose(event->session,
           mirrored(event->session, key_move(event->key, mirrored(event->session, index), count)));
}

static void toggle_scale(const ui_event *event)
{
    trade_off_view *self = event->target;
    self->other_scale = !self->other_scale;
}

/* Empty where the point wins for no gamma, or where a point that is missing may beat it. */
static phrase say_range(const session_state *session, int index)
{
    double low, high;
    if (!curve_is_full(session) || !slq_sweep_gamma_range(session->curve, index, &low, &high))
        return say("%s", "");
    int digits = 2;
    while (digits < MOST_DIGITS &&
           strcmp(say_number(low, digits).text, say_number(high, digits).text) == 0)
        digits++;
    return say("%s – %s", say_number(low, digits).text, say_number(high, digits).text);
}

static double shown_loss(plot_axis y, const slq_design *design)
{
    return fmax(loss_over_lqr(design), y.logarithmic ? LEAST_LOG_LOSS : 0);
}

static void draw_point(const plot_area *plot, const slq_design *design, text_style style,
                       wchar_t code)
{
    plot_mark(plot, style, code, slq_design_get(design)->blocks, shown_loss(plot->y, design));
}

/* A click anywhere chooses the point in the nearest column. */
static void mark_points(const session_state *session, const plot_area *plot)
{
    int count = slq_sweep_count(session->curve);
    for (int x = plot->field.width - 1, i = 0; x >= 0 && count > 0; x--) {
        while (i + 1 < count && plot_column(plot, blocks_at(session, i)) +
                                        plot_column(plot, blocks_at(session, i + 1)) >
                                    2 * x)
            i++;
        view_mark(view_part(plot->field, x, 0, 1, plot->field.height), (hotspot){.item = i + 1});
    }
}

static bool is_comparable(const session_state *session, const shared_design *design)
{
    return design && same_groups(design->data->layout, session_layout(session)) &&
           (design == session->design || !session->design ||
            same_cost_function(design, session->design));
}

static void draw_curve(const trade_off_view *self, const session_state *session, view area)
{
    const slq_layout *layout = session_layout(session);
    const shared_design *paper = session_paper_design(session);
    const shared_design *extras[] = {session->reference, session->design, paper};
    enum { EXTRA_COUNT = 3 };
    int count = slq_sweep_count(session->curve);
    int total = slq_layout_groups(layout, SLQ_INPUTS) * slq_layout_groups(layout, SLQ_MEASUREMENTS);
    plot_axis x = {.low = total, .high = total, .whole = true, .descending = true};
    bool steep = count > 1 && loss_over_lqr(slq_sweep_design(session->curve, 0)) > MOST_LINEAR_LOSS;
    plot_axis y = {.logarithmic = steep != self->other_scale, .unit = "%"};
    y.low = y.logarithmic ? LEAST_LOG_LOSS : 0;
    y.high = 10 * LEAST_LOG_LOSS;
    axis_cover(&x, slq_layout_groups(layout, SLQ_INPUTS));
    for (int i = -EXTRA_COUNT; i < count; i++) {
        if (i < 0 && !is_comparable(session, extras[i + EXTRA_COUNT]))
            continue;
        const slq_design *design =
            i < 0 ? extras[i + EXTRA_COUNT]->design : slq_sweep_design(session->curve, i);
        axis_cover(&x, slq_design_get(design)->blocks);
        axis_cover(&y, shown_loss(y, design) * (count > 1 ? 1 : 1.5));
    }
    x.logarithmic = x.low > 0 && x.high > 30 * x.low;
    plot_area plot = plot_begin(area, x, y, "blocks");
    for (int i = 0; i < count; i++)
        plot_to(&plot, (plot_pen){INK_FAINT, 0, '.'}, blocks_at(session, i),
                shown_loss(y, slq_sweep_design(session->curve, i)));
    plot_mark(&plot, INK_FAINT, L'◇', total, plot.y.low);
    plot_name_y(&plot, "loss over LQR");
    plot_name_marks(&plot, INK_ACCENT, L'○', "best found");
    plot_name_marks(&plot, INK_SECOND, L'●', "this design");
    plot_name_marks(&plot, INK_THIRD, L'◆', "reference");
    plot_name_marks(&plot, INK_WARN, FRAGILE_MARK, "fragile");
    plot_name_marks(&plot, INK_FAINT, L'◇', "LQR");
    for (int i = 0; i < count; i++)
        if (curve_point_is_fragile(session, i))
            draw_point(&plot, slq_sweep_design(session->curve, i), INK_WARN | BOLD, FRAGILE_MARK);
        else
            draw_point(&plot, slq_sweep_design(session->curve, i), INK_ACCENT, L'○');
    if (paper)
        draw_point(&plot, paper->design, INK_THIRD | BOLD, PAPER_MARK);
    if (is_comparable(session, session->reference))
        draw_point(&plot, session->reference->design, INK_THIRD | BOLD, L'◆');
    if (is_comparable(session, session->design))
        draw_point(&plot, session->design->design,
                   session->freshness == DESIGN_STALE ? INK_FAINT : INK_SECOND | BOLD, L'●');
    if (count < 3 && !curve_is_full(session) && !curve_is_filling(session))
        view_text(plot.field, 1, 0, INK_FAINT,
                  plot.field.width > 44 ? "s sweeps γ and fills this curve" : "s fills the curve");
    mark_points(session, &plot);
}

static void draw_table_row(view row, text_style style, const char *blocks, const char *loss,
                           const char *range)
{
    view_right(row, 7, 0, style, blocks);
    view_right(row, 17, 0, style, loss);
    view_text(row, 20, 0, style, range);
}

static void draw_table(const session_state *session, view area)
{
    int count = slq_sweep_count(session->curve), current = current_point(session);
    int nearest = 0;
    while (session->design && nearest + 1 < count &&
           blocks_at(session, nearest) < session->design->data->blocks)
        nearest++;
    int first = scroll_to(mirrored(session, nearest), area.height - 1, count);
    draw_table_row(view_row(area, 0), INK_FAINT, "blocks", "loss",
                   curve_is_full(session) ? "wins for γ" : "");
    for (int place = first; place < count && place - first + 1 < area.height; place++) {
        const int i = mirrored(session, place);
        view row = view_row(area, place - first + 1);
        draw_table_row(row, i == current ? INK_SECOND | BOLD : INK_PLAIN,
                       say("%s%d", i == current ? "● " : "", blocks_at(session, i)).text,
                       say_percent(loss_over_lqr(slq_sweep_design(session->curve, i))).text,
                       say_range(session, i).text);
        if (curve_point_is_fragile(session, i))
            view_put(row, 18, 0, INK_WARN | BOLD, FRAGILE_MARK);
        view_mark(row, (hotspot){.item = i + 1});
    }
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    int count = slq_sweep_count(session->curve), current = current_point(session);
    if (count == 0 && !is_comparable(session, session->design)) {
        view_placeholder(inside, "Each design that is found becomes a point here.");
        return;
    }
    if (inside.width >= ROOM_FOR_TABLE && count > 1) {
        inside.width -= TABLE_WIDTH;
        draw_table(session, (view){inside.canvas, inside.x + inside.width, inside.y, TABLE_WIDTH,
                                   inside.height});
    }
    draw_curve((const trade_off_view *)panel, session,
               view_part(inside, 0, 0, inside.width - 1, inside.height));
    bool sweeping = curve_is_filling(session);
    view_caption(border, true, sweeping ? INK_ACCENT : INK_PLAIN,
                 say("%s%s", say_count(count, "design").text, sweeping ? " so far" : "").text);
    int x = 0;
    bool fragile = false;
    for (int i = 0; i < count && !fragile; i++)
        fragile = curve_point_is_fragile(session, i);
    if (session_paper_design(session))
        x = pen_legend(border, x, (plot_pen){.style = INK_THIRD | BOLD}, PAPER_MARK, "paper");
    phrase range = say_range(session, current);
    if (fragile && (border.width >= ROOM_FOR_LEGEND || !range.text[0]))
        pen_legend(border, x, (plot_pen){.style = INK_WARN | BOLD}, FRAGILE_MARK, "fragile");
    view_caption(border, false, INK_FAINT,
                 count > 2 && range.text[0] ? say("● wins for γ %s", range.text).text
                                            : "loss over LQR");
}

static phrase describe(const panel_base *panel, const session_state *session)
{
    (void)panel;
    int index = current_point(session), count = slq_sweep_count(session->curve);
    if (index < 0 || count < 2)
        return say("%s",
                   count < 2
                       ? curve_is_full(session) ? "" : "s sweeps γ to fill the curve."
                       : "A point of the curve is cheaper than this design, with no more blocks.");
    phrase range = say_range(session, index);
    phrase text = say("Point %d of %d, with %s: ", mirrored(session, index) + 1, count,
                      say_count(blocks_at(session, index), "block").text);
    if (range.text[0])
        say_more(&text, "it wins for γ in %s.", range.text);
    else if (curve_is_full(session))
        say_more(&text, "no γ picks it, but a budget does.");
    else
        say_more(&text, "the curve is not full yet.");
    phrase warnings = say_design_warnings(session->design);
    if (curve_point_is_fragile(session, index))
        say_more(&text, " %.*s", (int)strcspn(warnings.text, "\n"), warnings.text);
    return text;
}

static const key_binding bindings[] = {
    {{PRESS_RIGHT, PRESS_LEFT, PRESS_UP, PRESS_DOWN, PRESS_PAGE_UP, PRESS_PAGE_DOWN, PRESS_HOME,
      PRESS_END},
     "←→",
     "point",
     "Load the next denser or sparser design",
     choose_next,
     NULL},
    {{'y'}, "y", "log scale", "Show the loss on a log scale, or a linear one", toggle_scale, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const panel_kind trade_off_panel = {
    {"Trade-off",
     "What sparsity costs: the true cost above LQR's, in per cent, over the number of blocks, "
     "which falls to the right as γ rises. ○ is "
     "the best design found so far with that many blocks, ● the one on show, ◆ the reference and ◇ "
     "LQR itself. ! is a fragile design, such as one with poor margins. The curve fills in while "
     "you are idle, or at once with s, and a click or an arrow loads a point at once.\n"
     "□ is the paper's own design for this γ: PSGD, DR and DFT-LQ on the bound, with nothing after "
     "them. It lies under ● where the two agree.\n"
     "A point wins for the γ at which it has the least true cost + γ·links. A search on the bound "
     "may settle on a neighbour at that γ, as the bound is not the true cost.",
     bindings},
    .size = sizeof(trade_off_view),
    .draw = draw,
    .describe = describe,
    .click = click,
};
