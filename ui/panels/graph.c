#include "panels/graph.h"

#include "panels/words.h"
#include "session/analysis.h"

#include <math.h>

enum { LONGEST_NAME = 14 };

phrase graph_node_label(const topology_graph *self, view area, int node, int width)
{
    const network_node *at = &self->network->nodes[node];
    const slq_layout *layout = self->map->layout;
    if (at->row >= 0 && (at->col >= 0 || !self->network->coupled))
        return say_group(area, layout, SLQ_INPUTS, at->row, width);
    if (at->row >= 0)
        return say("[%s]", say_group(area, layout, SLQ_INPUTS, at->row, width - 2).text);
    if (!self->network->coupled)
        return say_group(area, layout, SLQ_MEASUREMENTS, at->col, width);
    return say("(%s)", say_group(area, layout, SLQ_MEASUREMENTS, at->col, width - 2).text);
}

phrase graph_source_label(const topology_graph *self, view area, int col, int width)
{
    return self->network->coupled
               ? graph_node_label(self, area, self->network->node_of_col[col], width)
               : say_group(area, self->map->layout, SLQ_MEASUREMENTS, col, width);
}

bool graph_has_link(const topology_graph *self, int row, int col)
{
    return block_is_on(self->map, row, col) && !network_is_local(self->network, row, col);
}

bool graph_failure_cost(const topology_graph *self, int row, int col, double *cost)
{
    return self->map->design && !self->map->stale &&
           analysis_failure_cost(self->session, row, col, cost) && !isnan(*cost);
}

bool graph_is_vital(const topology_graph *self, int row, int col)
{
    double cost;
    return graph_failure_cost(self, row, col, &cost) && isinf(cost);
}

phrase graph_link_marks(const topology_graph *self, int row, int col)
{
    const int delay = slq_layout_delay(self->map->layout, row, col);
    const bool told = delay == self->common_delay && graph_has_link(self, row, col);
    phrase marks = delay > 0 && !told ? say("%dT", delay) : say("%s", "");
    if (graph_has_link(self, row, col) && graph_is_vital(self, row, col))
        say_more(&marks, "!");
    return marks;
}

text_style graph_link_style(const topology_graph *self, int row, int col)
{
    if (self->map->stale)
        return INK_FAINT;
    /* Not faint, which would pass for the plant's coupling. */
    if (self->focused && row != self->row)
        return INK_PLAIN;
    if (self->focused && col == self->col)
        return INK_SECOND | BOLD;
    return graph_has_link(self, row, col) && graph_is_vital(self, row, col) ? INK_BAD : INK_ACCENT;
}

void graph_draw_node(const topology_graph *self, view spot, const char *text, int row)
{
    text_style style = self->map->stale ? INK_FAINT : row >= 0 ? BOLD : INK_THIRD;
    view_fill(spot, INK_PLAIN, L' ');
    view_text(spot, 0, 0, self->focused && row == self->row ? INK_ACCENT | BOLD | REVERSE : style,
              text);
    if (row >= 0)
        view_mark(spot, (hotspot){.item = block_item(self->map, row, self->col)});
}

/* Those that the selected controller reads, or those that read its states. */
static bool is_neighbour(const topology_graph *self, bool sources, int other)
{
    const int own = self->network->nodes[self->row].col;
    if (!sources)
        return own >= 0 && graph_has_link(self, other, own);
    return self->network->coupled ? graph_has_link(self, self->row, other)
                                  : block_is_on(self->map, self->row, other);
}

static wchar_t junction(bool up, bool down, bool left, bool right)
{
    static const wchar_t shapes[] = L"    ─╭╰├─╮╯┤─┬┴┼";
    return left || right ? shapes[8 * left + 4 * right + 2 * up + down] : L'│';
}

static void draw_neighbour(const topology_graph *self, view row, bool sources, int other)
{
    int reader = sources ? self->row : other;
    int read = sources ? other : self->network->nodes[self->row].col;
    phrase marks = graph_link_marks(self, reader, read);
    text_style style = graph_link_style(self, reader, read);
    int room = row.width - 3 - (marks.text[0] ? 1 + view_measure(row, marks.text) : 0);
    phrase name = sources ? graph_source_label(self, row, other, room)
                          : graph_node_label(self, row, other, room);
    if (sources) {
        int x = view_right(row, row.width - 3, 0,
                           self->focused && other == self->col ? INK_SECOND | BOLD : INK_PLAIN,
                           name.text);
        view_put(row, row.width - 2, 0, INK_ACCENT, L'─');
        view_right(row, x - 1, 0, style, marks.text);
    } else {
        view_put(row, 1, 0, INK_ACCENT, L'▶');
        int x = view_text(row, 3, 0, INK_PLAIN, name.text);
        view_text(row, x + 1, 0, style, marks.text);
    }
    view_mark(row, (hotspot){.item = block_item(self->map, reader, read)});
}

/* One side of the neighbourhood. Returns whether it has anyone. */
static bool draw_side(const topology_graph *self, view side, bool sources)
{
    int others = sources ? self->map->cols : self->map->rows;
    int count = 0, selected = 0;
    for (int i = 0; i < others; i++) {
        selected = sources && i == self->col ? count : selected;
        count += is_neighbour(self, sources, i);
    }
    int shown = smaller(count, side.height), first = scroll_to(selected, shown, count);
    int middle = (side.height - 1) / 2, top = middle - (shown - 1) / 2;
    for (int i = 0, k = -first; i < others && k < shown; i++) {
        if (!is_neighbour(self, sources, i) || k++ < 0)
            continue;
        int y = top + k - 1;
        draw_neighbour(self, view_row(side, y), sources, i);
        view_put(side, sources ? side.width - 1 : 0, y, INK_ACCENT,
                 junction(first + k > 1, first + k < count, sources || y == middle,
                          !sources || y == middle));
    }
    return count > 0;
}

void graph_draw_neighbourhood(const topology_graph *self, view area)
{
    bool is_agent = self->network->nodes[self->row].col >= 0;
    phrase name = graph_node_label(self, area, self->row, smaller(LONGEST_NAME, area.width / 4));
    int width = view_measure(area, name.text);
    int left = is_agent ? (area.width - width - 5) / 2
                        : smaller(area.width - width - 4, area.width / 2 + 6);
    int middle = (area.height - 1) / 2;
    if (draw_side(self, view_part(area, 0, 0, left, area.height), true))
        view_text(area, left, middle, INK_ACCENT, "─▶");
    graph_draw_node(self, view_part(area, left + 3, middle, width, 1), name.text, self->row);
    int right = left + width + 5;
    if (is_agent &&
        draw_side(self, view_part(area, right, 0, area.width - right, area.height), false))
        view_put(area, right - 1, middle, INK_ACCENT, L'─');
}
