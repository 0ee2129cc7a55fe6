#include "common/loss.h"
#include "common/members.h"
#include "draw/label.h"
#include "panels/entries.h"
#include "panels/grid.h"
#include "panels/panel.h"
#include "panels/words.h"
#include "session/analysis.h"
#include "session/edits.h"

#include <math.h>

enum { ENTRIES_IN_A_SENTENCE = 4, ENTRY_WIDTH = 10, NUMBERS_WIDTH = 34 };

typedef struct {
    panel_base base;
    int input, measurement; /* the cursor in the table of numbers, within the selected block */
    bool zooms_to_blocks;   /* and not to numbers */
} gain_view;

static bool shows_numbers(const gain_view *self, const block_map *map)
{
    return self->base.selection->zoomed && !self->zooms_to_blocks && map->design;
}

/* The entry if it is in the group, else the group's first. */
static int entry_within(const slq_layout *layout, slq_axis axis, int group, int entry)
{
    bool inside =
        entry < slq_layout_size(layout, axis) && slq_layout_group_of(layout, axis, entry) == group;
    return inside ? entry : next_member(layout, axis, group, -1);
}

static void move_cursor(const ui_event *event)
{
    gain_view *self = event->target;
    panel_selection *selection = event_selection(event);
    block_map map = blocks_on_show(event->session, selection);
    bool across = event->key == PRESS_LEFT || event->key == PRESS_RIGHT ||
                  event->key == PRESS_HOME || event->key == PRESS_END;
    slq_axis axis = across ? SLQ_MEASUREMENTS : SLQ_INPUTS;
    int *group = across ? &selection->col : &selection->row;
    int *entry = across ? &self->measurement : &self->input;
    if (!shows_numbers(self, &map)) {
        *group = key_move(event->key, *group, slq_layout_groups(map.layout, axis));
        return;
    }
    int position =
        position_of_member(map.layout, axis, entry_within(map.layout, axis, *group, *entry));
    *entry = member_at(map.layout, axis,
                       key_move(event->key, position, slq_layout_size(map.layout, axis)));
    *group = slq_layout_group_of(map.layout, axis, *entry);
}

static bool is_zoomed(const ui_event *event)
{
    return event_selection(event)->zoomed;
}

static void toggle_numbers(const ui_event *event)
{
    gain_view *self = event->target;
    self->zooms_to_blocks = !self->zooms_to_blocks;
}

static void set_all(const ui_event *event)
{
    if (event->key == 'a')
        edit_fix_all_blocks(event->session);
    else
        edit_free_all_blocks(event->session);
}

static phrase say_entries(const block_map *map, int row, int col)
{
    phrase text = say("K = [");
    const char *separator = "";
    int count = 0;
    for (int i = -1; (i = next_member(map->layout, SLQ_INPUTS, row, i)) >= 0; separator = "; ")
        for (int j = -1; (j = next_member(map->layout, SLQ_MEASUREMENTS, col, j)) >= 0;
             separator = " ") {
            if (++count > ENTRIES_IN_A_SENTENCE)
                return say("norm %s", say_number(slq_entry(map->magnitude, row, col), 3).text);
            say_more(&text, "%s%s", separator,
                     say_number(slq_entry(map->design->data->K, i, j), 3).text);
        }
    say_more(&text, "]");
    return text;
}

static phrase describe(const panel_base *panel, const session_state *session)
{
    block_map map = blocks_on_show(session, panel->selection);
    int row = panel->selection->row, col = panel->selection->col;
    bool on = block_is_on(&map, row, col);
    slq_link_rule rule = map.rules ? slq_layout_rule(map.rules, row, col) : SLQ_LINK_FREE;
    phrase text = say("%s ← %s%s", slq_layout_group_name(map.layout, SLQ_INPUTS, row),
                      slq_layout_group_name(map.layout, SLQ_MEASUREMENTS, col),
                      rule == SLQ_LINK_PINNED      ? ", pinned"
                      : rule == SLQ_LINK_FORBIDDEN ? ", forbidden"
                                                   : "");
    if (slq_layout_price(map.layout, row, col) != 1)
        say_more(&text, ", price %s γ", say_number(slq_layout_price(map.layout, row, col), 3).text);
    if (!map.design || map.stale)
        return text;
    say_more(&text, ": %s. %s it: ", on ? say_entries(&map, row, col).text : "not used",
             on ? "Dropping" : "Adding");
    double cost;
    if (!analysis_change_cost(session, row, col, &cost))
        say_more(&text, "…");
    else if (isfinite(cost))
        say_more(&text, "cost %s (%s).", say_cost(cost).text,
                 say_change(percent_above(cost, map.design->data->h2_cost)).text);
    else
        say_more(&text, "%s", isnan(cost) ? "unknown." : "no stabilising gain found.");
    return text;
}

/* Transposed, with a row for each state, because a block mostly has more states than inputs. */
static void draw_numbers(view area, const block_map *map, int row, int col)
{
    int y = view_wrap(area, 0, BOLD, say_link(map->layout, row, col).text) + 1;
    if (!block_is_on(map, row, col)) {
        view_text(area, 0, y, INK_FAINT, "This block is zero.");
        return;
    }
    for (int i = -1, end = 2 * ENTRY_WIDTH; (i = next_member(map->layout, SLQ_INPUTS, row, i)) >= 0;
         end += ENTRY_WIDTH) {
        if (end > area.width) {
            view_put(area, area.width - 1, y, INK_FAINT, L'…');
            return;
        }
        view column = view_part(area, end - ENTRY_WIDTH + 1, y, ENTRY_WIDTH - 1, area.height);
        view_right(
            column, column.width, 0, INK_FAINT,
            label_of_entry(map->layout, SLQ_INPUTS, i, column.width, area.canvas->ascii).text);
        for (int j = -1, line = 1; (j = next_member(map->layout, SLQ_MEASUREMENTS, col, j)) >= 0;
             line++) {
            view_text(
                view_part(area, 0, y, ENTRY_WIDTH, area.height), 0, line, INK_FAINT,
                label_of_entry(map->layout, SLQ_MEASUREMENTS, j, ENTRY_WIDTH, area.canvas->ascii)
                    .text);
            view_right(column, column.width, line, INK_PLAIN,
                       say_number(slq_entry(map->design->data->K, i, j), 4).text);
        }
    }
}

static void draw_scale(view border, const block_map *map)
{
    phrase top = say(" %s ", say_number(map->heat.high, 2).text);
    view row = view_part(border, 2, border.height - 1, border.width - 4, 1);
    int x = row.width - HEAT_LEVELS - view_measure(row, top.text);
    if (x < 8 || map->count == 0 || map->stale)
        return;
    view_right(row, x, 0, INK_FAINT, " norm ");
    for (int level = 0; level < HEAT_LEVELS; level++)
        view_put(row, x + level, 0, INK_HEAT + (text_style)level,
                 row.canvas->colour && !row.canvas->ascii ? L'■' : heat_shade(level));
    view_text(row, x + HEAT_LEVELS, 0, INK_FAINT, top.text);
}

/* With the numbers of the block at the cursor beside them, where there is room. */
static void draw_blocks(view area, const block_map *map, grid_cursor cursor)
{
    if (cursor.shown && map->design &&
        area.width >= 2 * NUMBERS_WIDTH + (cursor.scrolls ? 0 : 20)) {
        int width = smaller(larger(NUMBERS_WIDTH - 2, area.width / 4), area.width / 2);
        draw_numbers(view_part(area, area.width - width, 1, width - 1, area.height), map,
                     cursor.row, cursor.col);
        area.width -= width + 1;
    }
    grid_draw(area, map, cursor);
}

static void update(panel_base *panel, session_state *session, view inside)
{
    (void)inside;
    block_map map = blocks_on_show(session, panel->selection);
    if (panel_has_focus(panel) && map.design && !map.stale)
        analysis_request_change_cost(session, panel->selection->row, panel->selection->col);
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    block_map map = blocks_on_show(session, panel->selection);
    const panel_selection *selection = panel->selection;
    bool focused = panel_has_focus(panel);
    const gain_view *self = (const gain_view *)panel;
    bool numbers = shows_numbers(self, &map);
    /* Without a design, the empty grid is only for placing pins and bans. */
    if (!map.magnitude.data && !focused &&
        count_rules(map.layout, SLQ_LINK_FREE) == map.rows * map.cols)
        view_placeholder(inside, "There is no design yet.");
    else if (numbers)
        entries_draw(inside, &map,
                     entry_within(map.layout, SLQ_INPUTS, selection->row, self->input),
                     entry_within(map.layout, SLQ_MEASUREMENTS, selection->col, self->measurement));
    else
        draw_blocks(inside, &map,
                    (grid_cursor){selection->row, selection->col, focused, selection->zoomed});
    if (map.magnitude.data)
        view_caption(
            border, true, *blocks_standing(&map) ? INK_WARN : INK_PLAIN,
            say("%s%d of %d blocks", blocks_standing(&map), map.count, map.rows * map.cols).text);
    if (numbers)
        view_caption(border, false, INK_FAINT,
                     map.design->data->order > 0                      ? "u = −(K y + Cc z)"
                     : slq_layout_measured(map.layout) == SLQ_OUTPUTS ? "u = −K y"
                                                                      : "u = −K x");
    else
        draw_scale(border, &map);
}

static const key_binding bindings[] = {
    {{PRESS_RIGHT, PRESS_LEFT, PRESS_UP, PRESS_DOWN, PRESS_PAGE_UP, PRESS_PAGE_DOWN, PRESS_HOME,
      PRESS_END},
     "←↑↓→",
     "move",
     "Move the cursor",
     move_cursor,
     NULL},
    {{'p'}, "p", "pin", "Pin the block, or free it again", blocks_set_rule, NULL},
    {{'f'}, "f", "forbid", "Forbid the block, or free it again", blocks_set_rule, NULL},
    {{PRESS_ENTER},
     "Enter",
     "flip",
     "Force the block on if it is off, and off if it is on",
     blocks_set_rule,
     NULL},
    {{PRESS_BACKSPACE, PRESS_DELETE}, "Del", NULL, "Free the block", blocks_set_rule, NULL},
    {{'a'},
     "a",
     "draw",
     "Pin the blocks in use and forbid the rest, to draw a topology",
     set_all,
     NULL},
    {{'A'}, "A", NULL, "Free every block", set_all, NULL},
    {{'0'},
     "0",
     "local free",
     "Make the local blocks free of charge, or charge for them again",
     blocks_price_local,
     NULL},
    {{'#'},
     "#",
     "numbers",
     "Zoomed: show the shaded blocks, or the numbers again",
     toggle_numbers,
     is_zoomed},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const panel_kind gain_panel = {
    {"Gain K",
     "The gain of u = −Kx, cut into blocks: a row for each controller, a column for each group of "
     "states, or of outputs under output feedback. A block in use is shaded by its Frobenius norm "
     "on a log scale; · is exactly zero. During a run these are the solver's iterates.\n"
     "+ has just appeared and − has just vanished, or differs so from the reference. ◆ is pinned "
     "and × forbidden.\n"
     "The line under the panels gives the block at the cursor, and the H2 cost after adding or "
     "dropping it and retuning the rest. Once every block is pinned or forbidden, the gain is "
     "the best that is found for the topology that you drew.\n"
     "γ is charged for every block. 0 makes each agent's own block free of charge, so that γ "
     "prices the links between agents alone.\n"
     "A large gain is packed into half cells. z zooms to the numbers of K, with their names.",
     bindings},
    .size = sizeof(gain_view),
    .update = update,
    .draw = draw,
    .describe = describe,
    .click = blocks_click,
};
