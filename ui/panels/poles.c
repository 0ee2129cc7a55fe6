#include "panels/loop_panel.h"
#include "session/analysis.h"

#include <math.h>

enum { WIDEST_ZOOM = -1, DEEPEST_ZOOM = 40, USUAL_REACH = 3, CURVE_POINTS = 200 };
enum { TABLE_WIDTH = 42, ROOM_FOR_BOTH = 76, AXIS_WIDTH = 5 };
/* A state with a smaller part in a mode goes unnamed. */
#define LEAST_SHARE 0.1

typedef struct {
    panel_base base;
    int zoom; /* halvings of the range of the real axis */
    bool table_alone;
    int scroll; /* the table's first mode */
} poles_view;

/* The plot reaches a little further left than the design's poles. Each zoom halves that. */
static void frame_half_plane(const loop_dynamics *dynamics, int zoom, plot_axis *x, plot_axis *y)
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

/* The unit disc. Each zoom halves the range towards z = 1, where the slow poles are. */
static void frame_disc(int zoom, plot_axis *x, plot_axis *y)
{
    double radius = ldexp(1, -larger(zoom, 0)), margin = (zoom < 0 ? 1 : 0.06) * radius;
    *x = (plot_axis){.low = 1 - 2 * radius - margin, .high = 1 + margin};
    *y = (plot_axis){.low = -radius - margin, .high = radius + margin};
}

/* The edge of the poles with at least this decay rate and damping. */
static void draw_edge(plot_area *plot, plot_pen pen, double step, double decay, double damping)
{
    double slope = damping / sqrt(fmax(1 - damping * damping, 1e-12));
    for (int side = -1; side <= 1; side += 2) {
        plot_lift(plot);
        for (int k = 0; k <= CURVE_POINTS; k++) {
            /* Finer near the real axis, which the zoom magnifies. */
            double along = pow((double)k / CURVE_POINTS, 2);
            double turning = side * along * (step > 0 ? M_PI / step : plot->y.high);
            double growth = -fmax(decay, slope * fabs(turning)), size = exp(growth * step);
            if (step > 0)
                plot_to(plot, pen, size * cos(turning * step), size * sin(turning * step));
            else
                plot_to(plot, pen, growth, turning);
        }
    }
}

static int draw_poles(plot_area *plot, slq_matrix poles, loop_look look)
{
    int hidden = 0;
    for (int i = 0; poles.data && i < poles.rows; i++) {
        int x = plot_column(plot, slq_entry(poles, i, 0)),
            y = plot_row(plot, slq_entry(poles, i, 1));
        hidden += !view_cell(plot->field, x, y);
        plot_mark(plot, look.pen.style, look.mark, slq_entry(poles, i, 0), slq_entry(poles, i, 1));
    }
    return hidden;
}

/* Returns how many poles lie off it. */
static int draw_plane(const poles_view *self, const session_state *session,
                      const loop_dynamics *dynamics, view border, view area)
{
    static const plot_pen circle = {INK_FAINT, 0, '.'}, required = {INK_GOOD, 0, ':'};
    const slq_requirements *require = &session->setup.model->data->require;
    bool sampled = dynamics->step > 0;
    plot_axis x, y;
    if (sampled)
        frame_disc(self->zoom, &x, &y);
    else
        frame_half_plane(dynamics, self->zoom, &x, &y);
    /* A cell is about twice as tall as wide, so this keeps the circle round. */
    const int width = sampled ? smaller(area.width, 2 * area.height + AXIS_WIDTH) : area.width;
    area = view_part(area, (area.width - width) / 2, 0, width, area.height);
    /* An odd number of rows has a middle one for the real axis. */
    plot_area plot = plot_begin(view_part(area, 0, area.height % 2, area.width - 1, area.height), x,
                                y, sampled ? "Re z" : "Re");
    if (sampled)
        plot_make_square(&plot);
    plot_name_y(&plot, sampled ? "Im z" : "Im");
    view_fill(view_row(plot.field, plot_row(&plot, 0)), INK_FAINT, L'┄');
    if (sampled)
        draw_edge(&plot, circle, dynamics->step, 0, 0);
    else
        view_fill(view_part(plot.field, plot_column(&plot, 0), 0, 1, plot.field.height), INK_FAINT,
                  L'┊');
    int legend = loop_panel_legend(session, border, dynamics->poles, true), hidden = 0;
    if (!isnan(require->min_decay) || !isnan(require->min_damping)) {
        draw_edge(&plot, required, dynamics->step, fmax(0, require->min_decay),
                  fmax(0, require->min_damping));
        pen_legend(border, legend, required, 0, "required");
    }
    for (loop_id which = LOOP_OPEN; which < LOOP_COUNT; which++)
        hidden += draw_poles(&plot, dynamics->poles[which], loop_panel_look(session, which));
    return hidden;
}

static phrase say_states(const session_state *session, const loop_mode *mode)
{
    const slq_model_data *plant = session->setup.model->data;
    phrase text = {""};
    bool memory_named = false;
    for (int k = 0; k < MODE_STATES && mode->shares[k] > (k > 0 ? LEAST_SHARE : 0); k++) {
        bool is_memory = mode->states[k] >= plant->states;
        if (!is_memory || !memory_named)
            say_more(&text, "%s%s", k > 0 ? ", " : "",
                     is_memory ? "memory"
                               : slq_layout_name(plant->layout, SLQ_STATES, mode->states[k]));
        memory_named = memory_named || is_memory;
    }
    return text;
}

static void draw_table_row(view row, text_style style, const char *frequency, const char *damping,
                           const char *states)
{
    view_right(row, 8, 0, style, frequency);
    view_right(row, 17, 0, style, damping);
    view_text(row, 19, 0, style, states);
}

static void draw_table(const poles_view *self, const session_state *session,
                       const loop_dynamics *dynamics, view border, view area)
{
    draw_table_row(view_row(area, 0), INK_FAINT, "rad/s", "damping", "states");
    for (int i = self->scroll; i < smaller(dynamics->mode_count, self->scroll + area.height - 1);
         i++) {
        const loop_mode *mode = &dynamics->modes[i];
        draw_table_row(view_row(area, 1 + i - self->scroll),
                       session->freshness == DESIGN_STALE ? INK_FAINT : INK_PLAIN,
                       say_number(mode->frequency, 3).text,
                       mode->drifts ? "drifts" : say_number(mode->damping, 3).text,
                       say_states(session, mode).text);
    }
    view_scrollbar(border, self->scroll, area.height - 1, dynamics->mode_count);
}

static void update(panel_base *panel, session_state *session, view inside)
{
    poles_view *self = (poles_view *)panel;
    const loop_dynamics *dynamics = analysis_dynamics(session);
    self->scroll = clamp(self->scroll, 0, dynamics ? dynamics->mode_count - inside.height + 1 : 0);
    loop_panel_update(panel, session, inside);
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    const poles_view *self = (const poles_view *)panel;
    const loop_dynamics *dynamics = loop_panel_dynamics(session, inside);
    if (!dynamics)
        return;
    int table = self->table_alone ? inside.width : inside.width >= ROOM_FOR_BOTH ? TABLE_WIDTH : 0;
    int width = inside.width - table, hidden = 0;
    if (table > 0)
        draw_table(self, session, dynamics, border,
                   view_part(inside, width, 0, table, inside.height));
    if (width > 0)
        hidden = draw_plane(self, session, dynamics, border,
                            view_part(inside, 0, 0, width, inside.height));
    loop_panel_caption(panel, session, border,
                       hidden > 0 ? say("%d off the plot", hidden).text : "");
}

static phrase describe(const panel_base *panel, const session_state *session)
{
    const loop_dynamics *dynamics = analysis_dynamics(session);
    phrase text = {""};
    if (!loop_panel_is_current(panel, session))
        return text;
    bool sampled = dynamics->step > 0;
    for (int which = LOOP_DESIGN; which >= LOOP_OPEN; which--) {
        slq_matrix poles = dynamics->poles[which];
        double growth = -HUGE_VAL;
        for (int i = 0; poles.data && i < poles.rows; i++)
            growth = fmax(growth, pole_growth(poles, i, dynamics->step));
        if (poles.data)
            say_more(&text, "%s %s %s",
                     text.text[0] ? ","
                     : sampled    ? "Largest |z|:"
                                  : "Largest real part:",
                     loop_panel_look(session, (loop_id)which).name,
                     (sampled ? say_number(exp(growth * dynamics->step), 4) : say_number(growth, 3))
                         .text);
    }
    return text;
}

static void move(const ui_event *event)
{
    poles_view *self = event->target;
    if (self->table_alone || (event->key != PRESS_UP && event->key != PRESS_DOWN))
        self->scroll = key_move(event->key, self->scroll, SCROLL_LIMIT);
    else
        self->zoom = clamp(self->zoom - key_direction(event->key), WIDEST_ZOOM, DEEPEST_ZOOM);
}

static void toggle_table(const ui_event *event)
{
    poles_view *self = event->target;
    self->table_alone = !self->table_alone;
}

static const key_binding bindings[] = {
    {LIST_KEYS, "↑↓", "magnify", "Magnify the slow poles, or scroll the table", move, NULL},
    {{PRESS_ENTER},
     "Enter",
     "table",
     "Show the table of modes alone, and back",
     toggle_table,
     NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const panel_kind poles_panel = {
    {"Poles",
     "The poles of the loop: × with this design, ◆ with the one kept with k, ○ with LQR, and + "
     "those of the plant. A continuous loop is stable when all lie to the left of the dotted axis, "
     "and a sampled one when all lie inside the unit circle. A required decay or damping keeps "
     "them to the left of a further line, or inside it.\n"
     "The table lists the design's modes, the least damped first, with the states that take most "
     "part in each. Memory stands for delayed measurements and the controller's own states. For a "
     "polytope, v goes through the vertices.",
     bindings},
    .size = sizeof(poles_view),
    .update = update,
    .draw = draw,
    .describe = describe,
};
