#include "panels/loop_panel.h"
#include "session/analysis.h"

#include <math.h>

enum { ROOM_FOR_INPUTS = 12, NORM = 0 };
/* The y axis covers an unstable open loop up to this many times the closed loops' range. */
#define OPEN_LOOP_REACH 1.6
/* A signal has settled within this share of its end, or of its peak where it ends near zero. */
#define SETTLING_BAND 0.02

typedef struct {
    panel_base base;
    int signal; /* NORM, else a row of the response from 1 */
} response_view;

static int signal_count(const slq_model_data *plant)
{
    return 1 + plant->states + plant->inputs + plant->outputs;
}

static const char *signal_name(const slq_model_data *plant, int signal)
{
    int input = signal - 1 - plant->states, output = input - plant->inputs;
    return signal == NORM ? "‖x‖"
           : input < 0    ? slq_layout_name(plant->layout, SLQ_STATES, signal - 1)
           : output < 0   ? slq_layout_name(plant->layout, SLQ_INPUTS, input)
                          : slq_layout_name(plant->layout, SLQ_OUTPUTS, output);
}

/* One signal of one loop over time. */
typedef struct {
    slq_matrix response;
    int signal, states;
} trace;

static trace trace_of(const session_state *session, slq_matrix response, int signal)
{
    return (trace){response, signal, session->setup.model->data->states};
}

static double sample(trace of, int time)
{
    if (of.signal != NORM)
        return slq_entry(of.response, of.signal - 1, time);
    double sum = 0;
    for (int state = 0; state < of.states; state++)
        sum += slq_entry(of.response, state, time) * slq_entry(of.response, state, time);
    return sqrt(sum);
}

/* The value of the largest size, with its sign. */
static double peak_of(trace of)
{
    double peak = 0;
    for (int time = 0; of.response.data && time < of.response.cols; time++)
        peak = fabs(sample(of, time)) > fabs(peak) ? sample(of, time) : peak;
    return peak;
}

static int busiest_input(const session_state *session, slq_matrix response)
{
    const slq_model_data *plant = session->setup.model->data;
    int first = 1 + plant->states, busiest = first;
    double largest = 0;
    for (int signal = first; signal < first + plant->inputs; signal++) {
        double peak = fabs(peak_of(trace_of(session, response, signal)));
        busiest = peak > largest ? signal : busiest;
        largest = fmax(largest, peak);
    }
    return busiest;
}

static void cover(plot_axis *range, trace of, double reach)
{
    for (int time = 0; of.response.data && time < of.response.cols; time++)
        axis_cover(range, fmax(-reach, fmin(reach, sample(of, time))));
}

static void draw_trace(plot_area *plot, plot_pen pen, trace of, double horizon)
{
    plot_lift(plot);
    for (int time = 0; of.response.data && time < of.response.cols; time++)
        plot_to(plot, pen, horizon * time / (of.response.cols - 1), sample(of, time));
}

static void draw_signal(const session_state *session, const loop_dynamics *dynamics, int signal,
                        view area)
{
    plot_axis range = {.low = 0, .high = 0};
    for (int which = LOOP_DESIGN; which >= LOOP_OPEN; which--)
        cover(&range, trace_of(session, dynamics->response[which], signal),
              which == LOOP_OPEN ? OPEN_LOOP_REACH * fmax(range.high, -range.low) : HUGE_VAL);
    plot_area plot = plot_begin(area, (plot_axis){.low = 0, .high = dynamics->horizon}, range, "t");
    plot_name_y(&plot, signal_name(session->setup.model->data, signal));
    for (loop_id which = LOOP_OPEN; which < LOOP_COUNT; which++)
        draw_trace(&plot, loop_panel_look(session, which).pen,
                   trace_of(session, dynamics->response[which], signal), dynamics->horizon);
}

static void draw_busiest_input(const session_state *session, const loop_dynamics *dynamics,
                               view area)
{
    slq_matrix response = dynamics->response[LOOP_DESIGN];
    int busiest = busiest_input(session, response);
    view_right(area, area.width, 0, INK_FAINT,
               say("the largest input: %s, peak %s",
                   signal_name(session->setup.model->data, busiest),
                   say_number(peak_of(trace_of(session, response, busiest)), 3).text)
                   .text);
    draw_signal(session, dynamics, busiest, view_below(area, 1));
}

static void update(panel_base *panel, session_state *session, view inside)
{
    response_view *self = (response_view *)panel;
    self->signal = clamp(self->signal, 0, signal_count(session->setup.model->data) - 1);
    loop_panel_update(panel, session, inside);
}

static phrase say_excitation(const slq_model_data *plant, dynamics_request request)
{
    if (request.excitation == SLQ_INITIAL_STATE)
        return say("from %s = 1", slq_layout_name(plant->layout, SLQ_STATES, request.channel));
    return say("after %sw%d", request.excitation == SLQ_STEP ? "step " : "", request.channel + 1);
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    const slq_model_data *plant = session->setup.model->data;
    const loop_dynamics *dynamics = loop_panel_dynamics(session, inside);
    if (!dynamics)
        return;
    int signal = ((const response_view *)panel)->signal;
    /* A picture and its data hold one signal. */
    bool with_input = inside.height >= ROOM_FOR_INPUTS && !inside.canvas->figure;
    int height = with_input ? inside.height * 3 / 5 : inside.height;
    view area = view_part(inside, 0, 0, inside.width - 1, inside.height);
    draw_signal(session, dynamics, signal, view_part(area, 0, 0, area.width, height));
    if (with_input)
        draw_busiest_input(session, dynamics, view_below(area, height));
    loop_panel_legend(session, border, dynamics->response, false);
    loop_panel_caption(
        panel, session, border,
        say("%s %s", signal_name(plant, signal), say_excitation(plant, dynamics->request).text)
            .text);
}

static phrase say_settling(const loop_dynamics *dynamics, trace of, trace late)
{
    double peak = fabs(peak_of(of)), end = sample(late, 1), beyond = 0;
    bool ends_at_zero = fabs(end) <= SETTLING_BAND * peak;
    double band = SETTLING_BAND * (ends_at_zero ? peak : fabs(end));
    if (!(fabs(sample(late, 2) - end) <= band))
        return say("; it does not settle");
    int settled = 0, last = of.response.cols - 1;
    for (int time = 0; time <= last; time++) {
        settled = fabs(sample(of, time) - end) > band ? time + 1 : settled;
        beyond = fmax(beyond, copysign(1, end - sample(of, 0)) * (sample(of, time) - end));
    }
    phrase text = {""};
    double way = fabs(end - sample(of, 0));
    if (!ends_at_zero)
        say_more(&text, ", ends at %s", say_number(end, 3).text);
    if (way > SETTLING_BAND * peak && of.signal != NORM)
        say_more(&text, ", overshoot %s", say_percent(100 * beyond / way).text);
    say_more(&text, ", settles to 2 %% %s t = %s", settled > last ? "only after" : "by",
             say_number(dynamics->horizon * smaller(settled, last) / last, 3).text);
    return text;
}

static phrase describe(const panel_base *panel, const session_state *session)
{
    const slq_model_data *plant = session->setup.model->data;
    const loop_dynamics *dynamics = analysis_dynamics(session);
    int signal = smaller(((const response_view *)panel)->signal, signal_count(plant) - 1);
    if (!loop_panel_is_current(panel, session) || !dynamics->response[LOOP_DESIGN].data ||
        !dynamics->late.data)
        return say("%s", "");
    slq_matrix response = dynamics->response[LOOP_DESIGN];
    trace shown = trace_of(session, response, signal);
    int busiest = busiest_input(session, response);
    return say("%s: peak %s%s. Largest input: %s, %s.", signal_name(plant, signal),
               say_number(peak_of(shown), 3).text,
               say_settling(dynamics, shown, trace_of(session, dynamics->late, signal)).text,
               signal_name(plant, busiest),
               say_number(peak_of(trace_of(session, response, busiest)), 3).text);
}

static void choose_signal(const ui_event *event)
{
    response_view *self = event->target;
    self->signal =
        key_move(event->key, self->signal, signal_count(event->session->setup.model->data));
}

static void next_group(const ui_event *event)
{
    response_view *self = event->target;
    const slq_model_data *plant = event->session->setup.model->data;
    int first_input = 1 + plant->states, first_output = first_input + plant->inputs;
    self->signal = self->signal < first_input                          ? first_input
                   : self->signal < first_output && plant->outputs > 0 ? first_output
                                                                       : NORM;
}

static void choose_channel(const ui_event *event)
{
    dynamics_request *loop = &event_selection(event)->loop;
    loop->channel = cycle(loop->channel, key_direction(event->key),
                          loop_panel_channels(event->session->setup.model->data, loop->excitation));
}

static void next_excitation(const ui_event *event)
{
    dynamics_request *loop = &event_selection(event)->loop;
    loop->excitation = loop->excitation == SLQ_IMPULSE ? SLQ_STEP
                       : loop->excitation == SLQ_STEP  ? SLQ_INITIAL_STATE
                                                       : SLQ_IMPULSE;
}

static const key_binding bindings[] = {
    {LIST_KEYS, "↑↓", "signal", "Plot ‖x‖, or one state, input or output", choose_signal, NULL},
    {{PRESS_ENTER},
     "Enter",
     "inputs",
     "Jump to the inputs, the outputs, and back",
     next_group,
     NULL},
    {{'a'}, "a", "step", "Apply an impulse, a step or an initial state", next_excitation, NULL},
    {{'d', 'D'},
     "d D",
     "where",
     "Next and previous disturbance, or initial state",
     choose_channel,
     NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const panel_kind response_panel = {
    {"Response",
     "One signal after an impulse or a unit step on one disturbance w, which is a column of B1, or "
     "from one state at 1: with this design, the one kept with k, LQR, and no feedback. The H2 "
     "cost is the weighted energy of the impulse responses, summed over the disturbances.\n"
     "The line below the panels gives the peak, the overshoot and the settling time, as read off "
     "the plot's 400 points. A tall panel also plots the input with the largest peak. ‖x‖ adds "
     "the states up in whatever units they have.\n"
     "An unstable open loop leaves the plot. For a polytope, v goes through the vertices, and LQR "
     "is that vertex's own. LQR reads every state without delay.",
     bindings},
    .size = sizeof(response_view),
    .update = update,
    .draw = draw,
    .describe = describe,
};
