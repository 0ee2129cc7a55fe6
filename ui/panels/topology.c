#include "common/loss.h"
#include "panels/graph.h"
#include "panels/panel.h"
#include "panels/words.h"
#include "session/analysis.h"

#include <math.h>
#include <string.h>

enum {
    LIST_WIDTH = 34,
    ROOM_FOR_LIST = 90,
    LEAST_GRAPH_HEIGHT = 7,
    LONGEST_LISTED = 16,
    INDENT = 2
};

typedef struct {
    panel_base base;
    shared_model *model; /* and the layout that `network` is for; both NULL without one */
    slq_layout *layout;
    plant_network network;
} topology_view;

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

/* Without the focus, the controller that reads most stands for all where they have no room. */
static topology_graph graph_of(const panel_base *panel, const session_state *session,
                               const block_map *map)
{
    topology_graph graph = {session,
                            map,
                            &((const topology_view *)panel)->network,
                            panel->selection->row,
                            selected_link(map, panel->selection),
                            panel_has_focus(panel),
                            0};
    for (int row = 0, most = 0; !graph.focused && row < map->rows; row++)
        if (blocks_in_row(map, row) > most) {
            most = blocks_in_row(map, row);
            graph.row = row;
        }
    return graph;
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

/* "car2 2T!", and for the selected controller "car2 (if lost: +3.1 %)". */
static phrase say_source(const topology_graph *self, view area, int row, int col)
{
    phrase text = self->network->coupled && network_is_local(self->network, row, col)
                      ? say("itself")
                      : graph_source_label(self, area, col, LONGEST_LISTED);
    phrase marks = graph_link_marks(self, row, col);
    say_more(&text, "%s%s", marks.text[0] && marks.text[0] != '!' ? " " : "", marks.text);
    double cost;
    if (self->focused && row == self->row && graph_failure_cost(self, row, col, &cost))
        say_more(&text, " (if lost: %s)",
                 isinf(cost)
                     ? "unstable"
                     : say_change(percent_above(cost, self->map->design->data->h2_cost)).text);
    return text;
}

/* A controller and what it reads, over as many lines as it takes. Returns the next. */
static int draw_reader(const topology_graph *self, view area, int y, int row)
{
    const block_map *map = self->map;
    bool selected = self->focused && row == self->row;
    const char *separator = ",";
    for (int col = -1; (col = next_link(map, row, col + 1, 1)) >= 0;)
        separator = strchr(say_source(self, area, row, col).text, ',') ? ";" : separator;
    int x = view_text(area, 0, y, selected ? INK_ACCENT | BOLD : BOLD,
                      say_group(area, map->layout, SLQ_INPUTS, row, LONGEST_LISTED).text);
    x = view_text(area, x, y, INK_FAINT,
                  blocks_in_row(map, row) > 0 ? " reads " : " reads nothing");
    view_mark(view_row(area, y), (hotspot){.item = block_item(map, row, self->col)});
    for (int col = -1; (col = next_link(map, row, col + 1, 1)) >= 0;) {
        phrase source = say_source(self, area, row, col);
        if (x > INDENT && x + view_measure(area, source.text) >= area.width) {
            x = INDENT;
            y++;
        }
        int from = x;
        x = view_text(area, x, y,
                      selected && col == self->col ? INK_SECOND | BOLD | UNDERLINE
                      : graph_has_link(self, row, col) && graph_is_vital(self, row, col)
                          ? INK_BAD
                          : INK_PLAIN,
                      source.text);
        view_mark(view_part(area, from, y, x - from, 1),
                  (hotspot){.item = block_item(map, row, col)});
        if (next_link(map, row, col + 1, 1) >= 0 && x < area.width)
            x = view_text(area, x, y, INK_FAINT, separator) + 1;
    }
    return y + 1;
}

/* As many controllers as fit around the selected one. */
static void draw_list(const topology_graph *self, view area)
{
    view nowhere = view_part(area, 0, 0, area.width, 0);
    int first = self->focused ? self->row : 0, end = first, height = 0;
    for (bool grew = true; grew;) {
        int before = height;
        if (end < self->map->rows && height < area.height)
            height += draw_reader(self, nowhere, 0, end++);
        if (first > 0 && height + draw_reader(self, nowhere, 0, first - 1) <= area.height)
            height += draw_reader(self, nowhere, 0, --first);
        grew = height > before;
    }
    for (int row = first, y = larger(0, (area.height - height) / 2); row < end; row++)
        y = draw_reader(self, area, y, row);
    if (end < self->map->rows || height > area.height)
        view_put(area, area.width - 1, area.height - 1, INK_FAINT, L'…');
}

static graph_form draw_graph(const topology_graph *self, view area)
{
    graph_form form = graph_draw_map(self, area);
    if (form == GRAPH_NO_ROOM && !self->network->coupled)
        form = graph_draw_wiring(self, area);
    if (form == GRAPH_NO_ROOM)
        graph_draw_neighbourhood(self, area);
    return form;
}

/* The list's room depends on the number of controllers alone, so that the graph stays still. */
static graph_form draw_graph_and_list(const topology_graph *self, view area)
{
    int list_height = self->map->rows + 1;
    if (area.height - list_height >= larger(LEAST_GRAPH_HEIGHT, area.height / 2) &&
        (area.width < ROOM_FOR_LIST || self->network->is_line || !self->network->coupled)) {
        list_height = larger(list_height, area.height / 3);
        draw_list(self, view_below(area, area.height - list_height));
        area.height -= list_height;
    } else if (area.width >= ROOM_FOR_LIST - LIST_WIDTH / 2) {
        int width = larger(LIST_WIDTH - 6, area.width / 3);
        draw_list(self, view_part(area, area.width - width, 0, width, area.height));
        area.width -= width + 2;
    }
    return draw_graph(self, area);
}

static int draw_key(view row, int x, text_style style, const char *symbol, const char *meaning)
{
    int width = view_measure(row, symbol) + view_measure(row, meaning) + 3;
    if (x + width > row.width)
        return x;
    view_fill(view_part(row, x, 0, width, 1), INK_PLAIN, L' ');
    view_text(row, view_text(row, x + 1, 0, style, symbol) + 1, 0, INK_FAINT, meaning);
    return x + width;
}

static int common_delay(const topology_graph *self)
{
    int common = -1;
    for (int row = 0; row < self->map->rows; row++)
        for (int col = 0; col < self->map->cols; col++)
            if (graph_has_link(self, row, col)) {
                int delay = slq_layout_delay(self->map->layout, row, col);
                common = common < 0 || common == delay ? delay : 0;
            }
    return larger(common, 0);
}

static void draw_captions(const topology_graph *self, view border, graph_form form)
{
    const block_map *map = self->map;
    const plant_network *network = self->network;
    int links = 0, delay = 0;
    bool vital = false;
    for (int row = 0; row < map->rows; row++)
        for (int col = -1; (col = next_link(map, row, col + 1, 1)) >= 0;) {
            links += graph_has_link(self, row, col);
            delay = larger(delay, slq_layout_delay(map->layout, row, col));
            vital = vital || (graph_has_link(self, row, col) && graph_is_vital(self, row, col));
        }
    const char *part = form == GRAPH_WHOLE ? "" : "a part of ";
    const char *standing = blocks_standing(map);
    view_caption(border, true, *standing ? INK_WARN : INK_PLAIN,
                 say("%s%s", *standing ? standing : part, say_count(links, "link").text).text);
    view row = view_part(border, 1, border.height - 1, border.width - 2, 1);
    bool wired = !network->coupled && form != GRAPH_NO_ROOM;
    bool mapped = network->coupled && form != GRAPH_NO_ROOM;
    int x = 0;
    if (wired)
        x = draw_key(row, x, INK_ACCENT, "●", "reads");
    else if (links > 0)
        x = draw_key(row, x, INK_ACCENT, "▶", "reader");
    if (self->common_delay > 0)
        x = draw_key(row, x, INK_ACCENT, say("%dT", self->common_delay).text, "delay on all");
    else if (delay > 0)
        x = draw_key(row, x, INK_ACCENT, say("%dT", delay).text, "delay");
    if (vital)
        x = draw_key(row, x, INK_BAD, "!", "unstable if lost");
    if (wired && network->agents > 0)
        x = draw_key(row, x, INK_ACCENT, "○", "its own");
    if (mapped)
        x = draw_key(row, x, INK_FAINT, row.canvas->ascii ? ".." : "┄", "coupled");
    if (network->coupled && network->count > map->rows)
        x = draw_key(row, x, INK_THIRD, "( )", "sensors only");
    if (network->coupled && network->agents < map->rows)
        draw_key(row, x, BOLD, "[ ]", "inputs only");
}

static void release(panel_base *panel)
{
    topology_view *self = (topology_view *)panel;
    model_assign(&self->model, NULL);
    slq_layout_destroy(self->layout);
    self->layout = NULL;
    network_release(&self->network);
}

static void update(panel_base *panel, session_state *session, view inside)
{
    (void)inside;
    topology_view *self = (topology_view *)panel;
    const slq_layout *layout = blocks_on_show(session, panel->selection).layout;
    analysis_request_failure_costs(session, panel_has_focus(panel) ? panel->selection->row : -1);
    if (self->model == session->setup.model && slq_layout_equal(self->layout, layout))
        return;
    release(panel);
    if (network_build(&self->network, session->setup.model->data, layout) &&
        slq_layout_copy(layout, &self->layout, NULL) == SLQ_OK)
        model_assign(&self->model, session->setup.model);
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    block_map map = blocks_on_show(session, panel->selection);
    const slq_layout *layout = ((const topology_view *)panel)->layout;
    if (!map.magnitude.data || !layout || !same_groups(layout, map.layout)) {
        view_placeholder(inside, "There is no design yet.");
        return;
    }
    topology_graph graph = graph_of(panel, session, &map);
    graph.common_delay = common_delay(&graph);
    draw_captions(
        &graph, border,
        draw_graph_and_list(&graph, view_part(inside, 1, 0, inside.width - 2, inside.height)));
}

static phrase describe(const panel_base *panel, const session_state *session)
{
    block_map map = blocks_on_show(session, panel->selection);
    topology_graph graph = graph_of(panel, session, &map);
    const char *reader = slq_layout_group_name(map.layout, SLQ_INPUTS, graph.row);
    if (!block_is_on(&map, graph.row, graph.col))
        return say("%s reads nothing.", reader);
    phrase text = say_link(map.layout, graph.row, graph.col);
    int delay = slq_layout_delay(map.layout, graph.row, graph.col);
    if (delay > 0)
        say_more(&text, ", %s late", say_count(delay, "sample").text);
    say_more(&text, "; %s in all.", say_count(blocks_in_row(&map, graph.row), "group").text);
    double cost;
    if (!graph_failure_cost(&graph, graph.row, graph.col, &cost))
        return text;
    if (isinf(cost))
        say_more(&text, " If this is lost, the loop goes unstable.");
    else
        say_more(&text, " If this is lost: cost %s (%s).", say_cost(cost).text,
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
     "Who reads whom. An agent is a group of inputs with the group of measurements that has its "
     "name, or on which it mainly acts. An arrow is a link: it carries one agent's measurements to "
     "another. Reading one's own is no link. ( ) has sensors only, and [ ] inputs only.\n"
     "The agents lie as the plant couples them, along the dotted lines, and stay there as γ moves. "
     "Where long links would tangle, only one agent's are drawn; ↑↓ choose which, and all that it "
     "reads is underlined.\n"
     "A plant with few agents is drawn as wiring: a line into each controller, with ● under each "
     "group that it reads.\n"
     "2T is a delay of two samples. ! marks a link without which the loop is unstable. \"if lost\" "
     "is the change in the H2 cost without that block, with nothing retuned.",
     bindings},
    .size = sizeof(topology_view),
    .update = update,
    .draw = draw,
    .describe = describe,
    .click = blocks_click,
    .release = release,
};
