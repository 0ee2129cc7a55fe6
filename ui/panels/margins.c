#include "draw/label.h"
#include "panels/loop_panel.h"
#include "panels/words.h"
#include "session/analysis.h"

#include <math.h>

enum { TABLE_WIDTH = 36, TABLE_HEIGHT = 9, ROOM_BESIDE = 70, ROOM_BELOW = 17, FIGURE_WIDTH = 11 };
enum { PHASE_WIDTH = 7, PEAK_WIDTH = 6 };

typedef enum { SHOW_ALL, SHOW_INPUTS, SHOW_WORST, SHOW_COUNT } margins_content;

typedef struct {
    panel_base base;
    int input; /* from 1; 0 follows the one with the highest peak */
    margins_content content;
} margins_view;

static int peak_index(slq_matrix sensitivity, int input)
{
    int peak = 0;
    for (int k = 1; k < sensitivity.cols; k++)
        peak = slq_entry(sensitivity, input, k) > slq_entry(sensitivity, input, peak) ? k : peak;
    return peak;
}

static double peak_of(slq_matrix sensitivity, int input)
{
    return sensitivity.data ? slq_entry(sensitivity, input, peak_index(sensitivity, input))
                            : (double)NAN;
}

static int input_on_show(const margins_view *self, slq_matrix sensitivity)
{
    int worst = 0;
    for (int input = 1; self->input == 0 && input < sensitivity.rows; input++)
        worst = peak_of(sensitivity, input) > peak_of(sensitivity, worst) ? input : worst;
    return self->input == 0 ? worst : smaller(self->input, sensitivity.rows) - 1;
}

static const slq_robustness *figures_of(const panel_base *panel, const session_state *session)
{
    const loop_dynamics *dynamics = analysis_dynamics(session);
    return loop_panel_is_current(panel, session) && dynamics->robustness
               ? dynamics->robustness
               : &session->design->data->robustness;
}

static void draw_sensitivity(const session_state *session, const loop_dynamics *dynamics, int input,
                             view border, view area)
{
    static const plot_pen required = {INK_GOOD, 1, '-'};
    const double *frequencies = dynamics->frequencies;
    double limit = session->setup.model->data->require.max_sensitivity;
    plot_axis x = {frequencies[0], frequencies[FREQUENCY_COUNT - 1], .logarithmic = true};
    plot_axis y = {.low = 0, .high = 1};
    axis_cover(&y, limit);
    for (loop_id which = LOOP_OPEN; which < LOOP_COUNT; which++)
        axis_cover(&y, peak_of(dynamics->sensitivity[which], input));
    y.high *= 1.05;
    plot_area plot = plot_begin(area, x, y, "rad/s");
    plot_name_y(&plot, "|S|");
    view_fill(view_row(plot.field, plot_row(&plot, 1)), INK_FAINT, L'┄');
    plot_to(&plot, required, x.low, limit);
    plot_to(&plot, required, x.high, limit);
    for (loop_id which = LOOP_OPEN; which < LOOP_COUNT; which++) {
        plot_lift(&plot);
        for (int k = 0; dynamics->sensitivity[which].data && k < FREQUENCY_COUNT; k++)
            plot_to(&plot, loop_panel_look(session, which).pen, frequencies[k],
                    slq_entry(dynamics->sensitivity[which], input, k));
    }
    int legend = loop_panel_legend(session, border, dynamics->sensitivity, false);
    if (!isnan(limit))
        pen_legend(border, legend, required, 0, "required");
}

static phrase say_gain_margin(const slq_robustness *figures)
{
    if (isnan(figures->gain_margin_low))
        return say("–");
    return say("%s–%s", say_number(figures->gain_margin_low, 2).text,
               say_number(figures->gain_margin_high, 2).text);
}

static phrase say_phase_margin(const slq_robustness *figures)
{
    return say("%s%s", say_number(figures->phase_margin, 3).text,
               isfinite(figures->phase_margin) ? "°" : "");
}

static void draw_row(view area, int y, text_style style, const char *name, phrase own, phrase lqr)
{
    int end = smaller(area.width - 1, TABLE_WIDTH);
    view_text(area, 1, y, INK_FAINT, name);
    view_right(area, end - FIGURE_WIDTH + 1, y, style, own.text);
    view_right(area, end, y, style, lqr.text);
}

/* Returns the row after it. */
static int draw_worst(const session_state *session, const slq_robustness *own, view area)
{
    const slq_design_data *design = session->design->data;
    const slq_robustness *lqr = &design->lqr_robustness;
    const struct {
        const char *name;
        double own, lqr;
    } rows[] = {{"peak of |S|", own->peak_sensitivity, lqr->peak_sensitivity},
                {"phase, °", own->phase_margin, lqr->phase_margin},
                {"delay, s", own->delay_margin, lqr->delay_margin},
                {"decay rate", own->decay_rate, lqr->decay_rate},
                {"damping", own->damping, lqr->damping},
                {"max period, s", own->max_period, lqr->max_period},
                {"outage cost", own->outage_cost, lqr->outage_cost}};
    text_style style = session->freshness == DESIGN_STALE ? INK_FAINT : INK_PLAIN;
    int y = 0;
    draw_row(area, y++, INK_FAINT, "at worst", say("design"), say("LQR"));
    draw_row(area, y++, style, "gain factor", say_gain_margin(own), say_gain_margin(lqr));
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++)
        if (!isnan(rows[k].own))
            draw_row(area, y++, style, rows[k].name, say_number(rows[k].own, 3),
                     say_number(rows[k].lqr, 3));
    view words = view_part(area, 1, 0, area.width - 2, area.height);
    if (session->setup.model->data->vertices > 1)
        y = view_wrap(words, y, INK_FAINT,
                      "These hold at each vertex, and are not proved between.");
    return y;
}

static void draw_input_row(view row, text_style style, const char *name, const char *gain,
                           const char *phase, const char *peak)
{
    view_text(row, 1, 0, style, name);
    view_right(row, row.width - PEAK_WIDTH - PHASE_WIDTH, 0, style, gain);
    view_right(row, row.width - PEAK_WIDTH, 0, style, phase);
    view_right(row, row.width, 0, style, peak);
}

/* It scrolls with the input on show. Returns the row after it. */
static int draw_inputs(const session_state *session, const loop_dynamics *dynamics, int chosen,
                       view area)
{
    const int count = dynamics->sensitivity[LOOP_DESIGN].rows;
    const int shown = smaller(count, area.height - 1), first = scroll_to(chosen, shown, count);
    if (!dynamics->input_margins || shown < 1)
        return 0;
    area = view_part(area, 0, 0, smaller(area.width - 1, TABLE_WIDTH), area.height);
    draw_input_row(view_row(area, 0), INK_FAINT, shown < count ? "input ↕" : "input", "gain",
                   "phase", "peak");
    for (int input = first; input < first + shown; input++) {
        const slq_robustness *own = &dynamics->input_margins[input];
        const phrase name = label_of_entry(session_layout(session), SLQ_INPUTS, input,
                                           area.width - 1 - FIGURE_WIDTH - PHASE_WIDTH - PEAK_WIDTH,
                                           area.canvas->ascii);
        draw_input_row(view_row(area, 1 + input - first),
                       session->freshness == DESIGN_STALE ? INK_FAINT
                       : input == chosen                  ? INK_ACCENT | BOLD
                                                          : INK_PLAIN,
                       name.text, say_gain_margin(own).text, say_phase_margin(own).text,
                       say_number(own->peak_sensitivity, 3).text);
    }
    return shown + 1;
}

static void draw_tables(const margins_view *self, const session_state *session,
                        const loop_dynamics *dynamics, view area)
{
    const slq_matrix sensitivity = dynamics->sensitivity[LOOP_DESIGN];
    const phrase warnings = say_design_warnings(session->design);
    int y = 0;
    if (self->content != SHOW_INPUTS)
        y = draw_worst(session, figures_of(&self->base, session), area) + 1;
    /* A single input's margins are the worst. Warnings keep half of the room. */
    if (self->content == SHOW_INPUTS || (self->content == SHOW_ALL && sensitivity.rows > 1)) {
        const int room = (area.height - y) / (y > 0 && warnings.text[0] ? 2 : 1);
        y += 1 + draw_inputs(session, dynamics, input_on_show(self, sensitivity),
                             view_part(area, 0, y, area.width, room));
    }
    view_paragraphs(view_part(area, 1, 0, area.width - 2, area.height), y, INK_WARN, warnings.text);
}

/* Those of the chosen input, and until one is chosen the worst. */
static void draw_summary(const margins_view *self, const session_state *session,
                         const loop_dynamics *dynamics, view row)
{
    const bool chosen = self->input > 0 && dynamics->input_margins;
    const slq_robustness *figures =
        chosen ? &dynamics->input_margins[input_on_show(self, dynamics->sensitivity[LOOP_DESIGN])]
               : figures_of(&self->base, session);
    const int end = view_text(row, 1, 0, INK_PLAIN,
                              say("%sphase %s  gain %s", chosen ? "" : "worst ",
                                  say_phase_margin(figures).text, say_gain_margin(figures).text)
                                  .text);
    const phrase peak = say("  peak %s", say_number(figures->peak_sensitivity, 3).text);
    if (end + view_measure(row, peak.text) <= row.width)
        view_text(row, end, 0, INK_PLAIN, peak.text);
}

static void update(panel_base *panel, session_state *session, view inside)
{
    panel->selection->loop.with_margins = true;
    loop_panel_update(panel, session, inside);
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    const margins_view *self = (const margins_view *)panel;
    const loop_dynamics *dynamics = loop_panel_dynamics(session, inside);
    if (!dynamics || !session->design)
        return;
    slq_matrix sensitivity = dynamics->sensitivity[LOOP_DESIGN];
    if (self->content != SHOW_ALL || !sensitivity.data) {
        draw_tables(self, session, dynamics, inside);
        loop_panel_caption(panel, session, border, "");
        return;
    }
    int width = inside.width - 1, height = inside.height;
    int input = input_on_show(self, sensitivity);
    if (inside.width >= ROOM_BESIDE) {
        width -= TABLE_WIDTH;
        draw_tables(self, session, dynamics, view_part(inside, width, 0, TABLE_WIDTH + 1, height));
    } else if (inside.height >= ROOM_BELOW) {
        height -= TABLE_HEIGHT;
        draw_tables(self, session, dynamics, view_below(inside, height));
    } else {
        draw_summary(self, session, dynamics, view_row(inside, --height));
    }
    draw_sensitivity(session, dynamics, input, border, view_part(inside, 0, 0, width, height));
    loop_panel_caption(
        panel, session, border,
        say("|S| at %s", slq_layout_name(session_layout(session), SLQ_INPUTS, input)).text);
}

static phrase describe(const panel_base *panel, const session_state *session)
{
    const loop_dynamics *dynamics = analysis_dynamics(session);
    if (!loop_panel_is_current(panel, session) || !dynamics->sensitivity[LOOP_DESIGN].data)
        return say("%s", "");
    slq_matrix sensitivity = dynamics->sensitivity[LOOP_DESIGN];
    slq_matrix rms = figures_of(panel, session)->input_rms;
    int input = input_on_show((const margins_view *)panel, sensitivity);
    phrase text = say("%s: |S| peaks near %s at %s rad/s (LQR %s)",
                      slq_layout_name(session_layout(session), SLQ_INPUTS, input),
                      say_number(peak_of(sensitivity, input), 3).text,
                      say_number(dynamics->frequencies[peak_index(sensitivity, input)], 2).text,
                      say_number(peak_of(dynamics->sensitivity[LOOP_LQR], input), 3).text);
    if (dynamics->input_margins)
        say_more(&text, "; phase margin %s, gain factor %s, delay %s s",
                 say_phase_margin(&dynamics->input_margins[input]).text,
                 say_gain_margin(&dynamics->input_margins[input]).text,
                 say_number(dynamics->input_margins[input].delay_margin, 3).text);
    if (rms.data)
        say_more(&text, "; RMS %s", say_number(slq_entry(rms, input, 0), 3).text);
    say_more(&text, ".");
    return text;
}

static void choose_input(const ui_event *event)
{
    margins_view *self = event->target;
    self->input = key_move(event->key, self->input, event->session->setup.model->data->inputs + 1);
}

static void switch_content(const ui_event *event)
{
    margins_view *self = event->target;
    self->content = (margins_content)cycle((int)self->content, 1, SHOW_COUNT);
}

static const key_binding bindings[] = {
    {LIST_KEYS, "↑↓", "input", "Plot the worst input, or one of them", choose_input, NULL},
    {{PRESS_ENTER},
     "Enter",
     "figures",
     "List each input's margins, then the worst figures, and back",
     switch_content,
     NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const panel_kind margins_panel = {
    {"Margins",
     "The sensitivity |S| = |1/(1+L)| over frequency, where L is one input's loop, broken with the "
     "others closed. Above 1, feedback amplifies a disturbance; a peak over 2 is a fragile loop.\n"
     "Each input has its own margins at the vertex on show: the factors between which its gain may "
     "vary, and the phase and the delay that it can bear. The table beside LQR has the worst over "
     "all inputs and vertices, with the longest sample period and the cost with the worst link "
     "lost.\n"
     "To mend one, set a requirement: t, then Tab twice.",
     bindings},
    .size = sizeof(margins_view),
    .update = update,
    .draw = draw,
    .describe = describe,
};
