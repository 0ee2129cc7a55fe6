#include "explorer/layout.h"

#include "explorer/bars.h"
#include "explorer/status.h"

enum {
    PANEL_WIDTH = 36, /* the least at which a panel shares its row */
    PANEL_HEIGHT = 7,
    THREE_ROWS_HEIGHT = 29,
    PAGE = 4, /* the four main panels, then four of the others */
    OTHER_COUNT = PANEL_END - PANEL_RESPONSE,
};

static const panel_id main_panels[PAGE] = {PANEL_RESIDUALS, PANEL_GAIN, PANEL_TOPOLOGY,
                                           PANEL_TRADE_OFF};

typedef struct {
    panel_id ids[OTHER_COUNT];
} panel_order;

/* The first `count` are shown. The featured panel is among them, and Reference once it has a use.
 */
static panel_order order_others(const session_state *session, int featured, int count)
{
    panel_order order = {
        {PANEL_RESPONSE, PANEL_POLES, PANEL_STAGES, PANEL_MARGINS, PANEL_REFERENCE}};
    if (session->reference && count == PAGE && featured != PANEL_STAGES)
        order.ids[2] = PANEL_REFERENCE;
    bool shown = featured < PANEL_RESPONSE;
    for (int i = 0; i < count; i++)
        shown = shown || (int)order.ids[i] == featured;
    if (!shown)
        order.ids[count - 1] = (panel_id)featured;
    return order;
}

static void place_row(screen_layout *layout, const panel_id *ids, int count, view row)
{
    for (int i = 0; i < count; i++) {
        int left = row.width * i / count;
        layout->panels[ids[i]] =
            view_part(row, left, 0, row.width * (i + 1) / count - left, row.height);
    }
}

static void place_page(screen_layout *layout, const session_state *session, const panel_id *ids,
                       view area)
{
    int upper = (area.height + 1) / 2;
    /* The upper row grows where that lets Gain K show a line for each input group. */
    int gain = slq_layout_groups(session_layout(session), SLQ_INPUTS) + 2;
    if (ids == main_panels && gain >= upper &&
        area.height - gain > larger(PANEL_HEIGHT, area.height / 3))
        upper = smaller(gain + 1, area.height - PANEL_HEIGHT - 1);
    place_row(layout, ids, 2, view_part(area, 0, 0, area.width, upper));
    place_row(layout, ids + 2, 2, view_below(area, upper));
}

static void place_three_rows(screen_layout *layout, const session_state *session, int featured,
                             view area)
{
    int strip = area.height * 3 / 10;
    bool has_reference = session->reference || featured == PANEL_REFERENCE;
    int count = clamp(area.width / (PANEL_WIDTH + 2), 2, OTHER_COUNT - !has_reference);
    const panel_order others = order_others(session, featured, count);
    place_page(layout, session, main_panels,
               view_part(area, 0, 0, area.width, area.height - strip));
    place_row(layout, others.ids, count, view_below(area, area.height - strip));
}

/* The featured panel, with the gain beside or below it. */
static void place_pair(screen_layout *layout, int featured, view area, bool side_by_side)
{
    int width = side_by_side ? area.width / 2 : area.width;
    int height = side_by_side ? area.height : (area.height + 1) / 2;
    layout->panels[featured == PANEL_GAIN ? PANEL_RESIDUALS : featured] =
        view_part(area, 0, 0, width, height);
    layout->panels[PANEL_GAIN] = side_by_side
                                     ? view_part(area, width, 0, area.width - width, height)
                                     : view_below(area, height);
}

static void place_panels(screen_layout *layout, const explorer_state *explorer, view area)
{
    const session_state *session = explorer->session;
    const panel_selection *selection = &explorer->panels.selection;
    int featured = larger((int)selection->featured, PANEL_RESIDUALS);
    const panel_order others = order_others(session, featured, PAGE);
    bool wide = area.width >= 2 * PANEL_WIDTH;
    bool tall = area.height >= 2 * PANEL_HEIGHT;
    if (selection->zoomed || (!wide && !tall))
        layout->panels[featured] = area;
    else if (!wide || !tall)
        place_pair(layout, featured, area, wide);
    else if (area.height >= THREE_ROWS_HEIGHT)
        place_three_rows(layout, session, featured, area);
    else
        place_page(layout, session, featured > PAGE ? others.ids : main_panels, area);
}

screen_layout layout_screen(const explorer_state *explorer, view whole)
{
    const session_state *session = explorer->session;
    int top = header_height(session, whole);
    view rest = view_part(whole, 0, top, whole.width, whole.height - top - 1);
    int height = rest.height - status_height(explorer, rest);
    view body = view_part(rest, 0, 0, rest.width, height);
    screen_layout layout = {.header = view_part(whole, 0, 0, whole.width, top),
                            .status = view_below(rest, height),
                            .footer = view_row(whole, whole.height - 1),
                            .body = body};
    if (!session->setup.model || dialog_covers_panels(&explorer->dialogs))
        return layout;
    if (session->lesson.data && !explorer->panels.selection.zoomed) {
        int width = clamp(body.width * 2 / 7, smaller(PANEL_WIDTH + 2, body.width / 2), 60);
        layout.lesson = view_part(body, 0, 0, width, body.height);
        body = view_part(body, width, 0, body.width - width, body.height);
    }
    place_panels(&layout, explorer, body);
    return layout;
}
