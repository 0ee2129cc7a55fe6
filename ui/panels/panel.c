#include "panels/panel.h"

const panel *panel_get(panel_id id)
{
    static const panel *const panels[PANEL_END] = {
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

const binding *panel_keys(panel_id id)
{
    return id == PANEL_NONE ? NULL : panel_get(id)->about.keys;
}

void panel_next_vertex(session *owner, int key)
{
    (void)key;
    int vertices = owner->setup.model->data->vertices;
    owner->look.vertex = cycle(owner->look.vertex, 1, vertices);
    if (vertices == 1)
        session_notify(owner, INK_PLAIN, "This model is one plant, not a polytope.");
    else
        session_notify(owner, INK_PLAIN, "Responses and poles are now those of vertex %d of %d.",
                       owner->look.vertex + 1, vertices);
}

void panel_scroll(session *owner, int key)
{
    enum { FAR = 1 << 20 };
    owner->look.scroll = key_move(key, owner->look.scroll, FAR);
}

void panel_scrolled(session *owner, panel_id id, view border, view inside,
                    int (*write)(const session *owner, view area, int y))
{
    view column = view_part(inside, 1, 0, inside.width - 2, inside.height);
    int height = write(owner, view_part(column, 0, 0, column.width, 0), 0);
    int first = 0;
    if (owner->look.focus == id)
        first = owner->look.scroll = clamp(owner->look.scroll, 0, height - column.height);
    write(owner, column, -first);
    view_scrollbar(border, first, column.height, height);
}

const dynamics *panel_dynamics(session *owner, view inside)
{
    const slq_model_data *plant = owner->setup.model->data;
    viewpoint *look = &owner->look;
    look->vertex = clamp(look->vertex, 0, plant->vertices - 1);
    look->disturbance = clamp(look->disturbance, 0, plant->B1.cols - 1);
    const dynamics *found = ask_dynamics(owner, look->vertex, look->disturbance);
    if (!found)
        view_placeholder(inside, owner->standing == DESIGN_CURRENT ? "Working it out …"
                                                                   : "There is no design yet.");
    return found;
}

void panel_remark_on_dynamics(const session *owner, view border, const char *text)
{
    int vertices = owner->setup.model->data->vertices;
    phrase remark = say("%s", text);
    if (vertices > 1)
        remark = say("%s%svertex %d/%d", text, *text ? ", " : "", owner->look.vertex + 1, vertices);
    if (!owner->findings.dynamics_current)
        view_remark(border, true, INK_WARN, "stale");
    else
        view_remark(border, true, INK_PLAIN, remark.text);
}
