#include "panels/loop_panel.h"

#include "session/analysis.h"

void loop_panel_update(panel_base *panel, session_state *session, view inside)
{
    (void)inside;
    analysis_request_dynamics(session, panel->selection->vertex, panel->selection->disturbance);
}

bool loop_panel_is_current(const panel_base *panel, const session_state *session)
{
    return analysis_dynamics_are_current(session, panel->selection->vertex,
                                         panel->selection->disturbance);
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
        say_more(&caption, "%svertex %d/%d", *text ? ", " : "", panel->selection->vertex + 1,
                 vertices);
    if (loop_panel_is_current(panel, session))
        view_caption(border, true, INK_PLAIN, caption.text);
    else
        view_caption(border, true, INK_WARN, "stale");
}
