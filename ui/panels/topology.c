#include "common/loss.h"
#include "panels/graph.h"
#include "panels/panel.h"
#include "panels/words.h"
#include "session/analysis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ROOM_FOR_LIST = 54, ROOM_FOR_RING = 9 };

/* The controller's link from `col` on in a direction, or -1. */
static int next_link(const block_map *map, int row, int col, int direction)
{
    for (; col >= 0 && col < map->cols; col += direction)
        if (block_is_on(map, row, col))
            return col;
    return -1;
}

/* The selected column, or where that is no link of the selected controller, the next that is. */
static int selected_link(const block_map *map, const panel_selection *selection)
{
    int after = next_link(map, selection->row, selection->col, 1);
    return after >= 0 ? after : larger(0, next_link(map, selection->row, selection->col, -1));
}

static topology_graph graph_of(const panel_base *panel, const session_state *session,
                               const block_map *map)
{
    const panel_selection *selection = panel->selection;
    return (topology_graph){session,
                            map,
                            graph_has_agents(map),
                            selection->row,
                            selected_link(map, selection),
                            panel_has_focus(panel)};
}

static void move_cursor(const ui_event *event)
{
    panel_selection *selection = event_selection(event);
    block_map map = blocks_on_show(event->session, selection);
    int direction = key_direction(event->key);
    selection->col = selected_link(&map, selection);
    int link = next_link(&map, selection->row, selection->col + direction, direction);
    if (event->key != PRESS_LEFT && event->key != PRESS_RIGHT)
        selection->row = key_move(event->key, selection->row, map.rows);
    else if (link >= 0)
        selection->col = link;
    selection->col = selected_link(&map, selection);
}

static void set_rule(const ui_event *event)
{
    panel_selection *selection = event_selection(event);
    block_map map = blocks_on_show(event->session, selection);
    selection->col = selected_link(&map, selection);
    blocks_set_rule(event);
}

static int root_of(int *parents, int node)
{
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

/* The connected components that hold a controller; 0 where memory ran out. */
static int count_components(const topology_graph *self)
{
    const block_map *map = self->map;
    int *parents = calloc((size_t)map->rows + (size_t)map->cols, sizeof *parents);
    if (!parents)
        return 0;
    for (int i = 0; i < map->rows + map->cols; i++)
        parents[i] = i;
    for (int row = 0; row < map->rows; row++)
        for (int col = 0; col < map->cols; col++)
            if (block_is_on(map, row, col) || (self->agents && row == col)) {
                int first = root_of(parents, row), second = root_of(parents, map->rows + col);
                parents[larger(first, second)] = smaller(first, second);
            }
    int count = 0;
    for (int row = 0; row < map->rows; row++)
        count += parents[row] == row;
    free(parents);
    return count;
}

static int fan_in(const block_map *map, int row)
{
    int count = 0;
    for (int col = 0; col < map->cols; col++)
        count += block_is_on(map, row, col);
    return count;
}

/* A controller and what it reads, over as many lines as it takes if `wraps`. Returns the next. */
static int draw_reader(const topology_graph *self, view area, int y, int row, bool wraps)
{
    const block_map *map = self->map;
    bool selected = self->focused && row == self->row;
    int x = view_text(area, 0, y, selected ? INK_ACCENT | BOLD : BOLD,
                      slq_layout_group_name(map->layout, SLQ_INPUTS, row));
    x = view_text(area, x, y, INK_FAINT, fan_in(map, row) > 0 ? " reads " : " reads nothing");
    view_mark(view_row(area, y), (hotspot){.item = block_item(map, row, self->col)});
    int indent = smaller(x, area.width / 3);
    for (int col = -1, start = x; (col = next_link(map, row, col + 1, 1)) >= 0;) {
        const char *name = slq_layout_group_name(map->layout, SLQ_MEASUREMENTS, col);
        text_style style;
        phrase failure = graph_say_failure(self, row, col, &style);
        bool priced = wraps && failure.text[0];
        int width = view_measure(area, name) + (priced ? 1 + view_measure(area, failure.text) : 0);
        if (wraps && x > start && x + width >= area.width) {
            x = start = indent;
            y++;
        }
        int from = x;
        x = view_text(area, x, y,
                      selected && col == self->col ? INK_SECOND | BOLD | UNDERLINE
                      : style == INK_BAD           ? INK_BAD
                                                   : INK_PLAIN,
                      name);
        if (priced)
            x = view_text(area, x + 1, y, style, failure.text);
        else if (style == INK_BAD)
            x = view_text(area, x, y, style, "!");
        view_mark(view_part(area, from, y, x - from, 1),
                  (hotspot){.item = block_item(map, row, col)});
        if (next_link(map, row, col + 1, 1) >= 0 && (x < area.width || !wraps))
            x = view_text(area, x, y, INK_FAINT, strchr(name, ',') ? ";" : ",") + 1;
    }
    return y + 1;
}

/* With what each failure costs where there is room, and else only for the selected controller. */
static void draw_list(const topology_graph *self, view area)
{
    const block_map *map = self->map;
    view nowhere = view_part(area, 0, 0, area.width, 0);
    int height = 0;
    for (int row = 0; row < map->rows && height <= area.height; row++)
        height = draw_reader(self, nowhere, height, row, true);
    bool roomy = height <= area.height;
    int extra = self->focused ? draw_reader(self, nowhere, 0, self->row, true) - 1 : 0;
    int first = roomy ? 0 : scroll_to(self->row, larger(1, area.height - extra), map->rows);
    int y = larger(0, (area.height - (roomy ? height : map->rows + extra)) / 2);
    for (int row = first; row < map->rows && y < area.height; row++)
        y = draw_reader(self, area, y, row, roomy || (self->focused && row == self->row));
}

static void draw_captions(const topology_graph *self, view border, bool whole)
{
    const block_map *map = self->map;
    int links = map->count, most = 0;
    for (int row = 0; row < map->rows; row++) {
        links -= self->agents && block_is_on(map, row, row);
        most = larger(most, fan_in(map, row));
    }
    const char *part = whole ? "" : "a part of ";
    view_caption(border, true, map->stale ? INK_WARN : INK_PLAIN,
                 say("%s%s", map->stale ? "stale: " : part, say_count(links, "link").text).text);
    view_caption(
        border, false, INK_FAINT,
        say("fan-in ≤ %d · %s", most, say_count(count_components(self), "component").text).text);
}

/* Returns whether the whole graph had room. */
static bool draw_graph_and_list(const topology_graph *self, view area)
{
    const block_map *map = self->map;
    if (area.height < ROOM_FOR_RING && graph_draw_chain(self, view_row(area, 0))) {
        draw_list(self, view_below(area, area.height > map->rows + 1 ? 2 : 1));
        return true;
    }
    int most = larger(map->rows, map->cols);
    bool rows_fit = !self->agents && 3 * most <= area.width;
    bool rows_fill = rows_fit && 4 * most > area.width * 3 / 4;
    if (area.width < ROOM_FOR_LIST || rows_fill) {
        int height = area.height >= 2 * ROOM_FOR_RING ? area.height / 2 : area.height;
        draw_list(self, view_below(area, height + 1));
        return graph_draw(self, view_part(area, 0, 0, area.width, height));
    }
    int width = self->agents || rows_fit ? larger(area.width / 2, self->agents ? 0 : 4 * most)
                                         : area.width * 2 / 5;
    draw_list(self, view_part(area, width + 2, 0, area.width - width - 2, area.height));
    return graph_draw(self, view_part(area, 0, 0, width, area.height));
}

static void update(panel_base *panel, session_state *session, view inside)
{
    (void)inside;
    analysis_request_failure_costs(session, panel_has_focus(panel) ? panel->selection->row : -1);
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    block_map map = blocks_on_show(session, panel->selection);
    if (!map.magnitude.data) {
        view_placeholder(inside, "There is no design yet.");
        return;
    }
    topology_graph graph = graph_of(panel, session, &map);
    bool whole =
        draw_graph_and_list(&graph, view_part(inside, 1, 0, inside.width - 2, inside.height));
    draw_captions(&graph, border, whole);
}

static phrase describe(const panel_base *panel, const session_state *session)
{
    block_map map = blocks_on_show(session, panel->selection);
    topology_graph graph = graph_of(panel, session, &map);
    const char *reader = slq_layout_group_name(map.layout, SLQ_INPUTS, graph.row);
    if (!block_is_on(&map, graph.row, graph.col))
        return say("%s reads nothing.", reader);
    phrase text = say("%s; fan-in %d.", say_link(map.layout, graph.row, graph.col).text,
                      fan_in(&map, graph.row));
    double cost;
    if (!graph_failure_cost(&graph, graph.row, graph.col, &cost))
        return text;
    if (isinf(cost))
        say_more(&text, " If this link fails, the loop goes unstable.");
    else
        say_more(&text, " If this link fails: cost %s (%s).", say_cost(cost).text,
                 say_change(percent_above(cost, map.design->data->h2_cost)).text);
    return text;
}

static const key_binding bindings[] = {
    {LIST_KEYS, "↑↓", "controller", "Choose a controller", move_cursor, NULL},
    {{PRESS_RIGHT, PRESS_LEFT}, "←→", "link", "Choose one of its links", move_cursor, NULL},
    {{'f', 'p'}, "f p", "forbid, pin", "Forbid or pin the link, or free it again", set_rule, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const panel_kind topology_panel = {
    {"Topology",
     "Who reads whom. An arrow carries measurements from a group of states to the controller that "
     "uses them. Where inputs and states are grouped alike, a node is an agent, and reading its "
     "own "
     "states is no link. Otherwise the states are in the upper row and the controllers in the "
     "lower.\n"
     "A network too large to draw shows the selected controller, with those that it reads at the "
     "left and those that read it at the right.\n"
     "The figure after a link is what its failure does to the H2 cost, with nothing retuned; "
     "\"unstable\" or ! says that the loop depends on it. The fan-in is the number of groups that "
     "a "
     "controller reads. Components exchange no data.",
     bindings},
    .size = sizeof(panel_base),
    .update = update,
    .draw = draw,
    .describe = describe,
    .click = blocks_click,
};
