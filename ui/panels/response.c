#include "draw/plot.h"
#include "panels/loop_panel.h"
#include "session/dynamics.h"

#include <math.h>

/* The y axis covers an unstable open loop up to this many times the closed loops' range. */
#define OPEN_LOOP_REACH 1.6

typedef struct {
    panel_base base;
    int signal; /* 0 for the state's norm, else a state from 1 */
} response_view;

static double sample(slq_matrix response, int signal, int time)
{
    return signal == 0 ? response_norm(response, time) : slq_entry(response, signal - 1, time);
}

static plot_axis range_of(const loop_dynamics *dynamics, int signal)
{
    plot_axis range = {.low = 0, .high = 0};
    for (int which = LOOP_DESIGN; which >= LOOP_OPEN; which--) {
        double reach =
            which == LOOP_OPEN ? OPEN_LOOP_REACH * fmax(range.high, -range.low) : HUGE_VAL;
        for (int time = 0; dynamics->response[which].data && time < dynamics->response[which].cols;
             time++)
            axis_cover(&range,
                       fmax(-reach, fmin(reach, sample(dynamics->response[which], signal, time))));
    }
    return range;
}

static void update(panel_base *panel, session_state *session, view inside)
{
    response_view *self = (response_view *)panel;
    self->signal = clamp(self->signal, 0, session->setup.model->data->states);
    loop_panel_update(panel, session, inside);
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    static const plot_pen pens[LOOP_COUNT] = {
        {INK_FAINT, 2, '.'}, {INK_SECOND, 1, 'o'}, {INK_ACCENT, 0, '*'}};
    static const char *const names[LOOP_COUNT] = {"open loop", "LQR", "design"};
    const loop_dynamics *dynamics = loop_panel_dynamics(session, inside);
    if (!dynamics)
        return;
    int signal = ((const response_view *)panel)->signal;
    plot_area plot = plot_begin(view_part(inside, 0, 0, inside.width - 1, inside.height),
                                (plot_axis){.low = 0, .high = dynamics->horizon},
                                range_of(dynamics, signal), "t");
    for (int which = 0; which < LOOP_COUNT; which++) {
        slq_matrix response = dynamics->response[which];
        plot_pen pen = pens[which];
        pen.style = session->freshness == DESIGN_STALE ? INK_FAINT : pen.style;
        plot_lift(&plot);
        for (int time = 0; response.data && time < response.cols; time++)
            plot_to(&plot, pen, dynamics->horizon * time / (response.cols - 1),
                    sample(response, signal, time));
    }
    for (int which = LOOP_DESIGN, x = 0; which >= LOOP_OPEN; which--)
        x = pen_legend(border, x, pens[which], 0, names[which]);
    const char *name =
        signal == 0 ? "‖x‖" : slq_layout_name(session_layout(session), SLQ_STATES, signal - 1);
    loop_panel_caption(panel, session, border,
                       say("%s after w%d", name, panel->selection->disturbance + 1).text);
}

static void choose_signal(const ui_event *event)
{
    response_view *self = event->target;
    self->signal =
        key_move(event->key, self->signal, event->session->setup.model->data->states + 1);
}

static void choose_disturbance(const ui_event *event)
{
    panel_selection *selection = event_selection(event);
    selection->disturbance = cycle(selection->disturbance, key_direction(event->key),
                                   event->session->setup.model->data->B1.cols);
}

static const key_binding bindings[] = {
    {LIST_KEYS, "↑↓", "state", "Plot the norm of the state, or one state", choose_signal, NULL},
    {{'d', 'D'}, "d D", "disturbance", "Next and previous disturbance", choose_disturbance, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const panel_kind response_panel = {
    {"Response",
     "The state after an impulse on one disturbance w, which is a column of B1: with this design, "
     "with LQR, and with no feedback. The H2 cost is the weighted energy of these responses, "
     "summed "
     "over the disturbances.\n"
     "An unstable open loop leaves the plot. For a polytope, v goes through the vertices, and LQR "
     "is "
     "that vertex's own.",
     bindings},
    .size = sizeof(response_view),
    .update = update,
    .draw = draw,
};
