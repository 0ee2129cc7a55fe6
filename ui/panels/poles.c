#include "draw/plot.h"
#include "panels/loop_panel.h"
#include "session/analysis.h"

#include <math.h>

enum { WIDEST_ZOOM = -1, DEEPEST_ZOOM = 40, USUAL_REACH = 3 };

typedef struct {
    panel_base base;
    int zoom; /* halvings of the range of the real axis */
} poles_view;

static const struct {
    const char *name;
    text_style style;
    wchar_t code;
} marks[LOOP_COUNT] = {
    {"open loop", INK_FAINT, L'+'}, {"LQR", INK_SECOND, L'○'}, {"design", INK_ACCENT | BOLD, L'×'}};

/* The plot reaches a little further left than the design's poles. Each zoom halves that. */
static void choose_ranges(const loop_dynamics *dynamics, int zoom, plot_axis *x, plot_axis *y)
{
    *x = *y = (plot_axis){.low = 0, .high = 0};
    double reach = 0;
    for (int which = LOOP_DESIGN; which >= LOOP_OPEN; which--) {
        for (int i = 0; dynamics->poles[which].data && i < dynamics->poles[which].rows; i++)
            axis_cover(x, slq_entry(dynamics->poles[which], i, 0));
        reach = fmin(reach, which == LOOP_DESIGN ? USUAL_REACH * x->low : 0);
    }
    if (zoom > WIDEST_ZOOM)
        x->low = ldexp(fmax(reach, x->low), -zoom);
    x->high = zoom > 0 ? fmin(x->high, -x->low) : x->high;
    for (int which = 0; which < LOOP_COUNT; which++)
        for (int i = 0; dynamics->poles[which].data && i < dynamics->poles[which].rows; i++)
            if (slq_entry(dynamics->poles[which], i, 0) >= x->low)
                axis_cover(y, slq_entry(dynamics->poles[which], i, 1));
    double span = x->high - x->low;
    x->low -= 0.03 * span;
    x->high += 0.06 * span;
    y->high = y->high > 1e-6 * span ? 1.05 * y->high : 0.1 * span;
    y->low = -y->high;
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    const loop_dynamics *dynamics = loop_panel_dynamics(session, inside);
    if (!dynamics)
        return;
    plot_axis x, y;
    choose_ranges(dynamics, ((const poles_view *)panel)->zoom, &x, &y);
    /* An odd number of rows has a middle one for the real axis. */
    plot_area plot = plot_begin(
        view_part(inside, 0, inside.height % 2, inside.width - 1, inside.height), x, y, "Re");
    plot_name_y(&plot, "Im");
    view_fill(view_row(plot.field, plot_row(&plot, 0)), INK_FAINT, L'┄');
    view_fill(view_part(plot.field, plot_column(&plot, 0), 0, 1, plot.field.height), INK_FAINT,
              L'┊');
    int hidden = 0;
    for (int which = 0; which < LOOP_COUNT; which++) {
        slq_matrix poles = dynamics->poles[which];
        for (int i = 0; poles.data && i < poles.rows; i++)
            hidden += slq_entry(poles, i, 0) < x.low || slq_entry(poles, i, 0) > x.high;
        for (int i = 0; poles.data && i < poles.rows; i++)
            plot_mark(&plot, session->freshness == DESIGN_STALE ? INK_FAINT : marks[which].style,
                      marks[which].code, slq_entry(poles, i, 0), slq_entry(poles, i, 1));
    }
    for (int which = LOOP_DESIGN, at = 0; which >= LOOP_OPEN; which--)
        at = pen_legend(border, at, (plot_pen){.style = marks[which].style}, marks[which].code,
                        marks[which].name);
    loop_panel_caption(panel, session, border,
                       hidden > 0 ? say("%d off the plot", hidden).text : "");
}

static phrase describe(const panel_base *panel, const session_state *session)
{
    bool current = loop_panel_is_current(panel, session);
    phrase text = {""};
    for (int which = LOOP_DESIGN; current && which >= LOOP_OPEN; which--) {
        slq_matrix poles = analysis_dynamics(session)->poles[which];
        double abscissa = -HUGE_VAL;
        for (int i = 0; poles.data && i < poles.rows; i++)
            abscissa = fmax(abscissa, slq_entry(poles, i, 0));
        if (poles.data)
            say_more(&text, "%s %s %s",
                     text.text[0] ? "," : "Largest real part:", marks[which].name,
                     say_number(abscissa, 3).text);
    }
    return text;
}

static void zoom(const ui_event *event)
{
    poles_view *self = event->target;
    self->zoom = clamp(self->zoom - key_direction(event->key), WIDEST_ZOOM, DEEPEST_ZOOM);
}

static const key_binding bindings[] = {
    {{PRESS_UP, PRESS_DOWN},
     "↑↓",
     "magnify",
     "Magnify the slow poles, or show all again",
     zoom,
     NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const panel_kind poles_panel = {
    {"Poles",
     "The eigenvalues of A − B2·K in the complex plane: × with this design, ○ with LQR, and + "
     "those "
     "of A. A loop is stable when all lie to the left of the dotted imaginary axis; the nearest to "
     "it decays most slowly. For a polytope, v goes through the vertices.",
     bindings},
    .size = sizeof(poles_view),
    .update = loop_panel_update,
    .draw = draw,
    .describe = describe,
};
