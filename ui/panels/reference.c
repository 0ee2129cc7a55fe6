#include "common/loss.h"
#include "panels/text_panel.h"
#include "panels/words.h"

enum { NAME_WIDTH = 9, FIGURE_WIDTH = 11 };

static int draw_figures(view area, int y, text_style style, const char *name, const char *kept,
                        const char *now)
{
    view_text(area, 0, y, INK_FAINT, name);
    view_right(area, NAME_WIDTH + FIGURE_WIDTH, y, style, kept);
    view_right(area, NAME_WIDTH + 2 * FIGURE_WIDTH, y, style, now);
    return y + 1;
}

static int draw_changes(view area, int y, const slq_design_data *kept, const slq_design_data *now)
{
    for (int row = 0; row < now->pattern.rows; row++)
        for (int col = 0; col < now->pattern.cols; col++) {
            bool on = slq_reads(now->pattern, row, col);
            if (on == slq_reads(kept->pattern, row, col))
                continue;
            if (y >= 0 && y < area.height)
                view_text(area, 0, y, on ? INK_ACCENT : INK_SECOND,
                          say("%s %s", on ? "+" : "−", say_link(now->layout, row, col).text).text);
            y++;
        }
    return y;
}

static int write_comparison(const session_state *session, view area, int y)
{
    const shared_design *kept = session->reference, *now = session->design;
    y = draw_figures(area, y, INK_FAINT, "", "◆ kept", "● on show");
    y = draw_figures(area, y, INK_PLAIN, "blocks", say("%d", kept->data->blocks).text,
                     say("%d", now->data->blocks).text);
    y = draw_figures(area, y, INK_PLAIN, "cost", say_cost(slq_design_true_cost(kept->design)).text,
                     say_cost(slq_design_true_cost(now->design)).text);
    y = draw_figures(area, y, INK_PLAIN, "over LQR", say_percent(loss_over_lqr(kept->design)).text,
                     say_percent(loss_over_lqr(now->design)).text);
    if (!same_cost_function(kept, now))
        y = view_wrap(area, y, INK_WARN, "The weights or the plant differ, so the costs do too.");
    if (!same_groups(kept->data->layout, now->data->layout))
        return view_wrap(area, y, INK_FAINT,
                         "The partitions differ, so their links cannot be matched.");
    return draw_changes(area, y, kept->data, now->data);
}

static void update(panel_base *panel, session_state *session, view inside)
{
    if (session->reference && session->design)
        text_panel_update(panel, session, inside, write_comparison);
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    if (!session->reference || !session->design) {
        view_placeholder(inside, "k keeps the design on show, to compare the next ones with.");
        return;
    }
    text_panel_draw(panel, session, border, inside, write_comparison);
    if (session->freshness == DESIGN_STALE)
        view_caption(border, true, INK_WARN, "stale");
}

const panel_kind reference_panel = {
    {"Reference",
     "The design on show beside the one that was kept with k. + is a link that only the design on "
     "show has, and − one that only the reference has. The gain's blocks are marked the same way.",
     text_panel_keys},
    .size = sizeof(text_panel),
    .update = update,
    .draw = draw,
};
