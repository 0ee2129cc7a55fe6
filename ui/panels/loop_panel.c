#include "panels/loop_panel.h"

#include "session/analysis.h"

void loop_panel_update(panel_base *panel, session_state *session, view inside)
{
    (void)inside;
    analysis_request_dynamics(session, panel->selection->loop);
}

bool loop_panel_is_current(const panel_base *panel, const session_state *session)
{
    return analysis_dynamics_are_current(session, panel->selection->loop);
}

const loop_dynamics *loop_panel_dynamics(const session_state *session, view inside)
{
    const loop_dynamics *dynamics = analysis_dynamics(session);
    if (!dynamics)
        view_placeholder(inside, session->freshness == DESIGN_CURRENT ? "Working it out …"
                                                                      : "There is no design yet.");
    return dynamics;
}

void loop_panel_caption(const panel_base *panel, const session_state *session, view border,
                        const char *text)
{
    int vertices = session->setup.model->data->vertices;
    phrase caption = say("%s", text);
    if (vertices > 1)
        say_more(&caption, "%svertex %d/%d", *text ? ", " : "", panel->selection->loop.vertex + 1,
                 vertices);
    if (loop_panel_is_current(panel, session))
        view_caption(border, true, INK_PLAIN, caption.text);
    else
        view_caption(border, true, INK_WARN, "stale");
}

int loop_panel_channels(const slq_model_data *plant, slq_excitation excitation)
{
    return excitation == SLQ_INITIAL_STATE ? plant->states : plant->B1.cols;
}

loop_look loop_panel_look(const session_state *session, loop_id which)
{
    static const loop_look looks[LOOP_COUNT] = {
        [LOOP_OPEN] = {"open loop", {INK_FAINT, 2, '.'}, L'+'},
        [LOOP_LQR] = {"LQR", {INK_SECOND, 1, 'o'}, L'○'},
        [LOOP_KEPT] = {"kept", {INK_THIRD, 0, '@'}, L'◆'},
        [LOOP_DESIGN] = {"design", {INK_ACCENT, 0, '*'}, L'×'}};
    loop_look look = looks[which];
    look.pen.style = session->freshness == DESIGN_STALE ? INK_FAINT : look.pen.style;
    return look;
}

int loop_panel_legend(const session_state *session, view border, const slq_matrix shown[LOOP_COUNT],
                      bool marks)
{
    int x = 0;
    for (int which = LOOP_DESIGN; which >= LOOP_OPEN; which--) {
        loop_look look = loop_panel_look(session, (loop_id)which);
        if (shown[which].data)
            x = pen_legend(border, x, look.pen, marks ? look.mark : 0, look.name);
    }
    return x;
}
