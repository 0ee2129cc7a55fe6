#include "explorer/screen.h"

#include "dialogs/dialog.h"
#include "explorer/bars.h"
#include "explorer/lesson_view.h"
#include "explorer/status.h"
#include "panels/panel.h"

enum {
    LEAST_WIDTH = 24,
    LEAST_HEIGHT = 8,
    PANEL_WIDTH = 36, /* the least at which a panel shares its row */
    PANEL_HEIGHT = 7,
    THREE_ROWS_HEIGHT = 29,
    PAGE = 4, /* the four main panels, then the four others */
};

static void draw_panel(session_state *session, int id, view area)
{
    const panel_kind *kind = panel_get((panel_id)id);
    view_mark(area, (hotspot){.panel = id});
    view inside = view_frame(area, kind->about.title, id == (int)session->look.focus);
    kind->draw(session, area, inside);
}

static void draw_row(session_state *session, int first, int count, view row)
{
    for (int i = 0; i < count; i++) {
        int left = row.width * i / count;
        draw_panel(session, first + i,
                   view_part(row, left, 0, row.width * (i + 1) / count - left, row.height));
    }
}

static void draw_page(session_state *session, int first, view area)
{
    int upper = (area.height + 1) / 2;
    /* The lower row gives way where that spares the gain being packed. */
    int gain = slq_layout_groups(session_layout(session), SLQ_INPUTS) + 2;
    if (first == PANEL_RESIDUALS && gain >= upper &&
        area.height - gain > larger(PANEL_HEIGHT, area.height / 3))
        upper = smaller(gain + 1, area.height - PANEL_HEIGHT - 1);
    draw_row(session, first, 2, view_part(area, 0, 0, area.width, upper));
    draw_row(session, first + 2, 2, view_below(area, upper));
}

static void draw_three_rows(session_state *session, int featured, view area)
{
    int strip = area.height * 3 / 10;
    int count = clamp(area.width / (PANEL_WIDTH + 2), 2, PAGE);
    if (count == PAGE && !session->reference && featured != PANEL_REFERENCE)
        count--;
    draw_page(session, PANEL_RESIDUALS, view_part(area, 0, 0, area.width, area.height - strip));
    draw_row(session, larger(PANEL_RESPONSE, featured - count + 1), count,
             view_below(area, area.height - strip));
}

/* The featured panel, with the gain beside or below it. */
static void draw_pair(session_state *session, int featured, view area, bool side_by_side)
{
    int width = side_by_side ? area.width / 2 : area.width;
    int height = side_by_side ? area.height : (area.height + 1) / 2;
    draw_panel(session, featured == PANEL_GAIN ? PANEL_RESIDUALS : featured,
               view_part(area, 0, 0, width, height));
    draw_panel(session, PANEL_GAIN,
               side_by_side ? view_part(area, width, 0, area.width - width, height)
                            : view_below(area, height));
}

static void draw_panels(session_state *session, view area)
{
    int featured = larger((int)session->look.featured, PANEL_RESIDUALS);
    bool wide = area.width >= 2 * PANEL_WIDTH;
    bool tall = area.height >= 2 * PANEL_HEIGHT;
    if (session->look.zoomed || (!wide && !tall))
        draw_panel(session, featured, area);
    else if (!wide || !tall)
        draw_pair(session, featured, area, wide);
    else if (area.height >= THREE_ROWS_HEIGHT)
        draw_three_rows(session, featured, area);
    else
        draw_page(session, featured > PAGE ? PANEL_RESPONSE : PANEL_RESIDUALS, area);
}

static void draw_body(session_state *session, view body)
{
    if (session->course && !session->look.zoomed) {
        int width = clamp(body.width * 2 / 7, smaller(PANEL_WIDTH + 2, body.width / 2), 60);
        course_draw(session, view_part(body, 0, 0, width, body.height));
        body = view_part(body, width, 0, body.width - width, body.height);
    }
    draw_panels(session, body);
}

void screen_draw(session_state *session, view whole)
{
    if (whole.width < LEAST_WIDTH || whole.height < LEAST_HEIGHT) {
        view_wrap(whole, 0, INK_PLAIN, "The terminal is too small. q quits.");
        return;
    }
    int top = header_draw(session, whole);
    view rest = view_part(whole, 0, top, whole.width, whole.height - top - 1);
    view body = view_part(rest, 0, 0, rest.width, rest.height - status_draw(session, rest));
    if (session->setup.model && !dialog_covers_panels(session))
        draw_body(session, body);
    dialog_draw_all(session, body);
    footer_draw(session, view_row(whole, whole.height - 1));
}
