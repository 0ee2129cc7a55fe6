#include "panels/graph.h"

#include "common/loss.h"
#include "common/traits.h"
#include "draw/plot.h"
#include "panels/words.h"
#include "session/analysis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 10, MAX_RING = 16, LINKS_PER_NODE = 5 };

static const char *name_of(const topology_graph *self, slq_axis axis, int group)
{
    return slq_layout_group_name(self->map->layout, self->agents ? SLQ_INPUTS : axis, group);
}

/* A few groups that are named apart are told better by two rows. */
bool graph_has_agents(const block_map *map)
{
    return map->rows == map->cols && map->rows > 1 &&
           (map->rows > 3 || strcmp(slq_layout_group_name(map->layout, SLQ_INPUTS, 0),
                                    slq_layout_group_name(map->layout, SLQ_MEASUREMENTS, 0)) == 0);
}

bool graph_failure_cost(const topology_graph *self, int row, int col, double *cost)
{
    return self->map->design && !self->map->stale &&
           analysis_failure_cost(self->session, row, col, cost) && !isnan(*cost);
}

phrase graph_say_failure(const topology_graph *self, int row, int col, text_style *style)
{
    double cost;
    *style = INK_FAINT;
    if (!graph_failure_cost(self, row, col, &cost))
        return say("%s", "");
    if (isfinite(cost))
        return say_change(percent_above(cost, self->map->design->data->h2_cost));
    *style = INK_BAD;
    return say("unstable");
}

static text_style link_style(const topology_graph *self, int row, int col)
{
    double cost;
    if (self->map->stale || (self->focused && row != self->row))
        return INK_FAINT;
    if (self->focused && col == self->col)
        return INK_SECOND | BOLD;
    return graph_failure_cost(self, row, col, &cost) && isinf(cost) ? INK_BAD : INK_ACCENT;
}

static void draw_node(const topology_graph *self, view spot, const char *text, int row)
{
    text_style style = self->map->stale ? INK_FAINT : BOLD;
    view_fill(spot, INK_PLAIN, L' ');
    view_text(spot, 0, 0, self->focused && row == self->row ? INK_ACCENT | BOLD | REVERSE : style,
              text);
    if (row >= 0)
        view_mark(spot, (hotspot){.item = block_item(self->map, row, self->col)});
}

static int widest(const topology_graph *self, view area, slq_axis axis)
{
    int width = 1;
    for (int i = 0; i < slq_layout_groups(self->map->layout, axis); i++)
        width = larger(width, view_measure(area, name_of(self, axis, i)));
    return width;
}

bool graph_draw_chain(const topology_graph *self, view row)
{
    const block_map *map = self->map;
    int joint = row.canvas->ascii ? 4 : 3;
    int name = widest(self, row, SLQ_INPUTS);
    int width = map->rows * (name + joint) - joint;
    if (!self->agents || width > row.width)
        return false;
    for (int i = 0; i < map->rows; i++)
        for (int j = 0; j < map->cols; j++)
            if (abs(i - j) > 1 && block_is_on(map, i, j))
                return false;
    for (int i = 0, x = (row.width - width) / 2; i < map->rows; i++, x += name + joint) {
        draw_node(self, view_part(row, x, 0, name, 1), name_of(self, SLQ_INPUTS, i), i);
        bool forth = i + 1 < map->rows && block_is_on(map, i + 1, i);
        bool back = i + 1 < map->rows && block_is_on(map, i, i + 1);
        if (forth || back)
            view_text(row, x + name + 1, 0,
                      back ? link_style(self, i, i + 1) : link_style(self, i + 1, i),
                      !forth ? "←"
                      : back ? "⇄"
                             : "→");
    }
    return true;
}

/* A node's label, in cells. */
typedef struct {
    int x, y, width;
} place;

/* Where the line from the middle of one label to another leaves the first, in dots. */
static void rim(place from, place to, double clearance, int *x, int *y)
{
    double x0 = 2 * from.x + from.width - 0.5, y0 = 4 * from.y + 1.5;
    double dx = 2 * to.x + to.width - 0.5 - x0, dy = 4 * (to.y - from.y);
    double share =
        fmin((from.width + clearance) / fmax(fabs(dx), 1e-9), 2.6 / fmax(fabs(dy), 1e-9));
    *x = (int)lround(x0 + fmin(share, 0.5) * dx);
    *y = (int)lround(y0 + fmin(share, 0.5) * dy);
}

static void draw_arrow(view area, place from, place to, text_style style, bool head)
{
    int x0, y0, x1, y1;
    rim(from, to, 2, &x0, &y0);
    rim(to, from, 2, &x1, &y1);
    if (!head)
        pen_line(area, (plot_pen){style, 0, 0}, x0, y0, x1, y1);
    else if (y1 / 4 == to.y)
        view_put(area, x1 / 2, y1 / 4, style, x1 / 2 < to.x ? L'▶' : L'◀');
    else
        view_put(area, x1 / 2, y1 / 4, style, y1 / 4 < to.y ? L'▼' : L'▲');
}

/* Lines first and heads last, and in each the selected controller's on top. */
static void draw_links(const topology_graph *self, view area, const place *sources,
                       const place *readers)
{
    const block_map *map = self->map;
    for (int pass = 0; pass < 2; pass++)
        for (int k = 1; k <= map->rows; k++) {
            int row = (self->row + k) % map->rows;
            for (int j = 1; j <= map->cols; j++) {
                int col = (self->col + j) % map->cols;
                if (block_is_on(map, row, col) && (!self->agents || row != col))
                    draw_arrow(area, sources[col], readers[row], link_style(self, row, col),
                               pass == 1);
            }
        }
}

static bool draw_ring(const topology_graph *self, view area)
{
    int count = self->map->rows;
    int name = smaller(widest(self, area, SLQ_INPUTS), LONGEST_NAME);
    if (count > MAX_RING || count > area.height + 1 || area.width < 3 * name + 6)
        return false;
    place places[MAX_RING];
    double tall = (area.height - 1) / 2.0;
    double wide = fmin((area.width - name - 2) / 2.0, 4 * tall + name);
    /* An odd ring stands on an edge, and is stretched down to the last row. */
    double lowest = count % 2 ? cos(M_PI / count) : 1;
    for (int i = 0; i < count; i++) {
        double angle = 2 * M_PI * i / count - (count == 2 ? M_PI / 2 : 0);
        int width = smaller(view_measure(area, name_of(self, SLQ_INPUTS, i)), name);
        places[i] = (place){(int)lround((area.width - width) / 2.0 + wide * sin(angle)),
                            (int)lround(2 * tall * (1 - cos(angle)) / (1 + lowest)), width};
        for (int j = 0; j < i; j++)
            if (places[j].y == places[i].y && abs(places[j].x - places[i].x) < name + 3)
                return false;
    }
    draw_links(self, area, places, places);
    for (int i = 0; i < count; i++)
        draw_node(self, view_part(area, places[i].x, places[i].y, places[i].width, 1),
                  name_of(self, SLQ_INPUTS, i), i);
    return true;
}

static bool draw_two_rows(const topology_graph *self, view area)
{
    enum { MAX_ROW = 64 };
    const block_map *map = self->map;
    int most = larger(map->rows, map->cols);
    if (most > MAX_ROW || 3 * most > area.width || area.height < 4)
        return false;
    int height = smaller(area.height, 8 + most);
    area = view_part(area, 0, (area.height - height) / 2, area.width, height);
    place readers[MAX_ROW] = {0}, sources[MAX_ROW] = {0};
    for (int k = 0; k < AXIS_COUNT; k++) {
        slq_axis axis = both_axes[k];
        int count = slq_layout_groups(map->layout, axis);
        /* Rows of about the same length share their columns, so that most lines are upright. */
        int slots = 4 * count >= 3 * most ? most : count;
        int room = area.width / slots - 1;
        for (int i = 0; i < count; i++) {
            phrase label = say_group(area, map->layout, axis, i, room);
            int width = smaller(view_measure(area, label.text), room);
            /* Lines meet in the middle of a label, so that each controller has one arrowhead. */
            place at = {area.width * (2 * i + 1) / (2 * slots), axis == SLQ_INPUTS ? height - 1 : 0,
                        1};
            draw_node(self, view_part(area, at.x - width / 2, at.y, width, 1), label.text,
                      axis == SLQ_INPUTS ? i : -1);
            (axis == SLQ_INPUTS ? readers : sources)[i] = at;
        }
    }
    view between = view_part(area, 0, 1, area.width, height - 2);
    for (int k = 1; k <= map->rows; k++)
        for (int j = 1; j <= map->cols; j++) {
            int row = (self->row + k) % map->rows, col = (self->col + j) % map->cols;
            if (!block_is_on(map, row, col))
                continue;
            text_style style = link_style(self, row, col);
            pen_line(view_part(between, 0, 0, between.width, between.height - 1),
                     (plot_pen){style, 0, 0}, 2 * sources[col].x, 0, 2 * readers[row].x,
                     4 * between.height - 5);
            view_put(between, readers[row].x, between.height - 1, style, L'▼');
        }
    return true;
}

/* Those that the selected controller reads, or those that read its states. */
static bool is_neighbour(const topology_graph *self, bool sources, int other)
{
    if (self->agents && other == self->row)
        return false;
    return sources ? block_is_on(self->map, self->row, other)
                   : block_is_on(self->map, other, self->row);
}

static wchar_t junction(bool up, bool down, bool left, bool right)
{
    static const wchar_t shapes[] = L"    ─╭╰├─╮╯┤─┬┴┼";
    return left || right ? shapes[8 * left + 4 * right + 2 * up + down] : L'│';
}

static void draw_neighbour(const topology_graph *self, view row, bool sources, int other)
{
    int reader = sources ? self->row : other, read = sources ? other : self->row;
    text_style style;
    phrase failure = graph_say_failure(self, reader, read, &style);
    const char *name = name_of(self, sources ? SLQ_MEASUREMENTS : SLQ_INPUTS, other);
    bool roomy = view_measure(row, name) + view_measure(row, failure.text) + 4 <= row.width;
    if (sources) {
        int x =
            view_right(row, row.width - 3, 0,
                       self->focused && other == self->col ? INK_SECOND | BOLD : INK_PLAIN, name);
        view_put(row, row.width - 2, 0, INK_ACCENT, L'─');
        view_right(row, x - 1, 0, style, roomy ? failure.text : "");
    } else {
        view_put(row, 1, 0, INK_ACCENT, L'▶');
        int x = view_text(row, 3, 0, INK_PLAIN, name);
        view_text(row, x + 1, 0, style, roomy ? failure.text : "");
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

static void draw_neighbourhood(const topology_graph *self, view area)
{
    const char *name = name_of(self, SLQ_INPUTS, self->row);
    int width = smaller(view_measure(area, name), LONGEST_NAME);
    int left = self->agents ? (area.width - width - 5) / 2
                            : smaller(area.width - width - 4, area.width / 2 + 6);
    int middle = (area.height - 1) / 2;
    if (draw_side(self, view_part(area, 0, 0, left, area.height), true))
        view_text(area, left, middle, INK_ACCENT, "─▶");
    draw_node(self, view_part(area, left + 3, middle, width, 1), name, self->row);
    int right = left + width + 5;
    if (self->agents &&
        draw_side(self, view_part(area, right, 0, area.width - right, area.height), false))
        view_put(area, right - 1, middle, INK_ACCENT, L'─');
}

bool graph_draw(const topology_graph *self, view area)
{
    const block_map *map = self->map;
    bool tangled = map->count > LINKS_PER_NODE * larger(map->rows, map->cols) && self->focused;
    if (!tangled && (self->agents ? draw_ring(self, area) : draw_two_rows(self, area)))
        return true;
    draw_neighbourhood(self, area);
    return false;
}
