#include "explorer/screen.h"

#include "explorer/bars.h"
#include "explorer/layout.h"
#include "explorer/status.h"

enum { LEAST_WIDTH = 24, LEAST_HEIGHT = 8 };

static void update(explorer_state *explorer, const screen_layout *layout)
{
    for (panel_id id = 0; id < PANEL_END; id++)
        if (layout->panels[id].width > 0 && panel_kind_of(id)->update)
            panel_kind_of(id)->update(explorer->panels.panels[id], explorer->session,
                                      view_inside(layout->panels[id]));
    if (layout->lesson.width > 0)
        lesson_view_update(&explorer->lesson, explorer->session, layout->lesson);
    dialog_update_all(&explorer->dialogs, layout->body);
}

static void draw_panel(const explorer_state *explorer, panel_id id, view area)
{
    const panel_kind *kind = panel_kind_of(id);
    const panel_base *panel = explorer->panels.panels[id];
    view_mark(area, (hotspot){.panel = (int)id});
    kind->draw(panel, explorer->session, area,
               view_frame(area, kind->about.title, panel_has_focus(panel)));
}

static void draw(const explorer_state *explorer, const screen_layout *layout)
{
    header_draw(explorer->session, layout->header);
    status_draw(explorer, layout->status);
    if (layout->lesson.width > 0)
        lesson_view_draw(&explorer->lesson, explorer->session, layout->lesson);
    for (panel_id id = 0; id < PANEL_END; id++)
        if (layout->panels[id].width > 0)
            draw_panel(explorer, id, layout->panels[id]);
    dialog_draw_all(&explorer->dialogs, layout->body);
}

void screen_show(explorer_state *explorer, view whole)
{
    if (whole.width < LEAST_WIDTH || whole.height < LEAST_HEIGHT) {
        view_wrap(whole, 0, INK_PLAIN, "The terminal is too small. q quits.");
        return;
    }
    panel_set_update(&explorer->panels, explorer->session);
    const screen_layout layout = layout_screen(explorer, whole);
    update(explorer, &layout);
    draw(explorer, &layout);
    footer_draw(explorer, layout.footer);
}
