#include "panels/panel.h"

const panel_kind *panel_get(panel_id id)
{
    static const panel_kind *const panels[PANEL_END] = {
        NULL,
        &residuals_panel,
        &gain_panel,
        &topology_panel,
        &trade_off_panel,
        &response_panel,
        &poles_panel,
        &stages_panel,
        &reference_panel,
    };
    return panels[id];
}

const key_binding *panel_keys(panel_id id)
{
    return id == PANEL_NONE ? NULL : panel_get(id)->about.keys;
}

void panel_next_vertex(session_state *session, int key)
{
    (void)key;
    int vertices = session->setup.model->data->vertices;
    session->look.vertex = cycle(session->look.vertex, 1, vertices);
    if (vertices == 1)
        session_notify(session, INK_PLAIN, "This model is one plant, not a polytope.");
    else
        session_notify(session, INK_PLAIN, "Responses and poles are now those of vertex %d of %d.",
                       session->look.vertex + 1, vertices);
}

void panel_scroll(session_state *session, int key)
{
    enum { FAR = 1 << 20 };
    session->look.scroll = key_move(key, session->look.scroll, FAR);
}

void panel_scrolled(session_state *session, panel_id id, view border, view inside,
                    int (*write)(const session_state *session, view area, int y))
{
    view column = view_part(inside, 1, 0, inside.width - 2, inside.height);
    int height = write(session, view_part(column, 0, 0, column.width, 0), 0);
    int first = 0;
    if (session->look.focus == id)
        first = session->look.scroll = clamp(session->look.scroll, 0, height - column.height);
    write(session, column, -first);
    view_scrollbar(border, first, column.height, height);
}

const loop_dynamics *panel_dynamics(session_state *session, view inside)
{
    const slq_model_data *plant = session->setup.model->data;
    viewpoint *look = &session->look;
    look->vertex = clamp(look->vertex, 0, plant->vertices - 1);
    look->disturbance = clamp(look->disturbance, 0, plant->B1.cols - 1);
    const loop_dynamics *dynamics = ask_dynamics(session, look->vertex, look->disturbance);
    if (!dynamics)
        view_placeholder(inside, session->freshness == DESIGN_CURRENT ? "Working it out …"
                                                                      : "There is no design yet.");
    return dynamics;
}

void panel_caption_dynamics(const session_state *session, view border, const char *text)
{
    int vertices = session->setup.model->data->vertices;
    phrase remark = say("%s", text);
    if (vertices > 1)
        remark =
            say("%s%svertex %d/%d", text, *text ? ", " : "", session->look.vertex + 1, vertices);
    if (!session->analysis.dynamics_current)
        view_caption(border, true, INK_WARN, "stale");
    else
        view_caption(border, true, INK_PLAIN, remark.text);
}
