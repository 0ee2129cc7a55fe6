#include "draw/plot.h"
#include "network/lattice.h"
#include "panels/graph.h"

#include <math.h>
#include <stdlib.h>

enum { LONGEST_LABEL = 16, SHORTEST_LABEL = 6, LEAST_GAP = 3, WIDEST_GAP = 16, TALLEST_PITCH = 7 };
enum { CURVE_STEPS = 48 };
/* Long links that would cover more than one cell in so many are a tangle. */
enum { CELLS_PER_STROKE = 4 };

/* A node's label, in cells. */
typedef struct {
    int x, y, width;
} place;

typedef struct {
    const topology_graph *graph;
    view area;
    network_lattice lattice;
    int label_width;
    int x_pitch, y_pitch;
    place places[NETWORK_MOST_PLACED];
} graph_map;

typedef struct {
    int x, y;
} dot;

/* A line between two labels, in Braille dots. It is empty where they touch. */
typedef struct {
    dot dots[CURVE_STEPS + 1];
    int count;
} route;

/* With the longest labels that fit. A line is folded only where shorter ones would not spare it. */
static bool fit_lattice(graph_map *self)
{
    const plant_network *network = self->graph->network;
    int widest = 1;
    for (int node = 0; node < network->count; node++)
        widest = larger(
            widest,
            view_measure(self->area,
                         graph_node_label(self->graph, self->area, node, LONGEST_LABEL).text));
    for (int folds = !network->is_line; folds <= 1; folds++)
        for (int width = widest; width >= smaller(widest, SHORTEST_LABEL); width--) {
            self->label_width = width;
            if (lattice_fit(&self->lattice, network,
                            (self->area.width + LEAST_GAP) / (width + LEAST_GAP),
                            folds ? (self->area.height + 1) / 2 : smaller(self->area.height, 1)))
                return true;
        }
    return false;
}

static void place_labels(graph_map *self)
{
    const view area = self->area;
    const int across = self->lattice.width - 1, down = self->lattice.height - 1;
    self->x_pitch = smaller((area.width - self->label_width) / larger(across, 1),
                            self->label_width + WIDEST_GAP);
    self->y_pitch = smaller((area.height - 1) / (down > 0 ? down : 2), TALLEST_PITCH);
    const int left = (area.width - across * self->x_pitch - self->label_width) / 2;
    const int top = (area.height - 1 - down * self->y_pitch) / 2;
    for (int node = 0; node < self->graph->network->count; node++) {
        const lattice_slot slot = self->lattice.slots[node];
        const int width =
            view_measure(area, graph_node_label(self->graph, area, node, self->label_width).text);
        self->places[node] =
            (place){left + slot.x * self->x_pitch + self->label_width / 2 - width / 2,
                    top + slot.y * self->y_pitch, width};
    }
}

static bool covers(place label, dot at)
{
    return at.y / 4 == label.y && at.x / 2 >= label.x && at.x / 2 < label.x + label.width;
}

static dot middle_of(place label)
{
    return (dot){2 * (label.x + label.width / 2), 4 * label.y + 2};
}

/* A parabola that bows to the left of its direction, or to the right where that is off the map. */
static route find_route(const graph_map *self, int from, int to)
{
    const place start = self->places[from], end = self->places[to];
    const dot origin = middle_of(start), target = middle_of(end);
    const double x0 = origin.x, y0 = origin.y, dx = target.x - x0, dy = target.y - y0;
    const double across = self->lattice.slots[to].x - self->lattice.slots[from].x;
    const double down = self->lattice.slots[to].y - self->lattice.slots[from].y;
    const double bow =
        lattice_bow(&self->lattice, self->graph->network->count, from, to) / hypot(across, down);
    double bow_x = bow * down * 1.5 * self->x_pitch, bow_y = -bow * across * 4 * self->y_pitch;
    const double middle_x = x0 + dx / 2 + bow_x, middle_y = y0 + dy / 2 + bow_y;
    if (middle_x < 0 || middle_x >= 2 * self->area.width || middle_y < 0 ||
        middle_y >= 4 * self->area.height) {
        bow_x = -bow_x;
        bow_y = -bow_y;
    }
    route line = {.count = 0};
    for (int step = 0; step <= CURVE_STEPS; step++) {
        const double t = (double)step / CURVE_STEPS, rise = 4 * t * (1 - t);
        const dot at = {(int)lround(x0 + t * dx + rise * bow_x),
                        (int)lround(y0 + t * dy + rise * bow_y)};
        if (!covers(start, at) && !covers(end, at))
            line.dots[line.count++] = at;
    }
    return line;
}

/* Level and upright lines are drawn with `strokes`, which has one for each. */
static void draw_route(view area, const route *line, plot_pen pen, const wchar_t *strokes)
{
    if (line->count == 0)
        return;
    const dot first = line->dots[0], last = line->dots[line->count - 1];
    const dot middle = line->dots[line->count / 2];
    const bool level = first.y == last.y && first.y == middle.y;
    if (level || (first.x == last.x && first.x == middle.x)) {
        const int x = smaller(first.x, last.x) / 2, y = smaller(first.y, last.y) / 4;
        view_fill(view_part(area, x, y, larger(first.x, last.x) / 2 - x + 1,
                            larger(first.y, last.y) / 4 - y + 1),
                  pen.style, strokes[!level]);
        return;
    }
    /* In ASCII a segment needs some length to show its slope. */
    const int stride = area.canvas->ascii ? CURVE_STEPS / 6 : 1;
    for (int k = 0; k + 1 < line->count; k += stride) {
        const dot next = line->dots[smaller(k + stride, line->count - 1)];
        pen_line(area, pen, line->dots[k].x, line->dots[k].y, next.x, next.y);
    }
}

static void draw_head(const graph_map *self, const route *line, int to, text_style style)
{
    const place label = self->places[to];
    const int x = line->dots[line->count - 1].x / 2, y = line->dots[line->count - 1].y / 4;
    wchar_t head = y == label.y ? (x < label.x ? L'▶' : L'◀') : y < label.y ? L'▼' : L'▲';
    /* Between two close rows, both directions share one cell. */
    const cell *old = view_cell(self->area, x, y);
    if (old && y != label.y &&
        (old->code == L'↕' || old->code == (wchar_t)(head == L'▼' ? L'▲' : L'▼') ||
         old->code == (wchar_t)(head == L'▼' ? L'^' : L'v')))
        head = L'↕';
    view_put(self->area, x, y, style, head);
}

/* On the line where that leaves room for the heads, else just beside it. */
static void draw_marks(const graph_map *self, const route *line, const char *marks,
                       text_style style)
{
    const dot first = line->dots[0], last = line->dots[line->count - 1];
    const dot at = line->dots[line->count * 3 / 5];
    const int width = view_measure(self->area, marks);
    const int cells = abs(last.x / 2 - first.x / 2) + 1;
    int x = at.x / 2 - width / 2, y = at.y / 4;
    if (first.y == last.y && first.y == at.y && cells < 2 * width + 4) {
        x = smaller(first.x, last.x) / 2 + (cells - width) / 2;
        y += cells >= width + 2 && width == 1 ? 0 : last.x > first.x ? -1 : 1;
        y = y < 0 || y >= self->area.height ? 2 * (at.y / 4) - y : y;
    } else if (cells <= 2) {
        x = last.y > first.y ? at.x / 2 + 1 : at.x / 2 - width;
    }
    view_text(self->area, x, y, style, marks);
}

typedef enum { LAYER_LINES, LAYER_MARKS, LAYER_HEADS, LAYER_COUNT } link_layer;

static void draw_link(const graph_map *self, int row, int col, link_layer layer)
{
    const route line = find_route(self, self->graph->network->node_of_col[col], row);
    const text_style style = graph_link_style(self->graph, row, col);
    if (line.count == 0)
        return;
    if (layer == LAYER_LINES)
        draw_route(self->area, &line, (plot_pen){.style = style}, L"─│");
    else if (layer == LAYER_MARKS)
        draw_marks(self, &line, graph_link_marks(self->graph, row, col).text, style);
    else
        draw_head(self, &line, row, style);
}

static bool are_neighbours(const graph_map *self, int a, int b)
{
    const lattice_slot first = self->lattice.slots[a], second = self->lattice.slots[b];
    return abs(first.x - second.x) <= 1 && abs(first.y - second.y) <= 1;
}

/* A link between these is a straight line, which crosses no other such link. */
static bool are_side_by_side(const graph_map *self, int a, int b)
{
    const lattice_slot first = self->lattice.slots[a], second = self->lattice.slots[b];
    return abs(first.x - second.x) + abs(first.y - second.y) == 1;
}

/* Which of the other links are drawn. */
typedef enum { LONG_LINKS_ALL, LONG_LINKS_OF_ROW, LONG_LINK_AT_CURSOR } long_links;

static long_links choose_long_links(const graph_map *self)
{
    const topology_graph *graph = self->graph;
    int all = 0, own = 0;
    for (int row = 0; row < graph->map->rows; row++)
        for (int col = 0; col < graph->map->cols; col++) {
            const int node = graph->network->node_of_col[col];
            if (!graph_has_link(graph, row, col) || are_side_by_side(self, node, row))
                continue;
            const place from = self->places[node], to = self->places[row];
            const int strokes = larger(abs(from.x - to.x), abs(from.y - to.y));
            all += strokes;
            own += row == graph->row ? strokes : 0;
        }
    const int room = self->area.width * self->area.height / CELLS_PER_STROKE;
    /* One agent's links meet in one place, so they tangle sooner. */
    return all <= room ? LONG_LINKS_ALL : 2 * own <= room ? LONG_LINKS_OF_ROW : LONG_LINK_AT_CURSOR;
}

static bool is_drawn(const graph_map *self, long_links shown, int row, int col)
{
    const topology_graph *graph = self->graph;
    if (!graph_has_link(graph, row, col))
        return false;
    if (shown == LONG_LINKS_ALL || are_side_by_side(self, graph->network->node_of_col[col], row))
        return true;
    return row == graph->row &&
           (shown == LONG_LINKS_OF_ROW || (graph->focused && col == graph->col));
}

graph_form graph_draw_map(const topology_graph *self, view area)
{
    const plant_network *network = self->network;
    graph_map map = {.graph = self, .area = area};
    if (!network->coupled || !fit_lattice(&map))
        return GRAPH_NO_ROOM;
    place_labels(&map);
    const long_links shown = choose_long_links(&map);
    /* Only between neighbours: further couplings would hide the links. */
    for (int a = 0; a < network->count; a++)
        for (int b = 0; b < a; b++)
            if (network_couples(network, a, b) &&
                (shown == LONG_LINKS_ALL ? are_neighbours : are_side_by_side)(&map, a, b)) {
                const route line = find_route(&map, a, b);
                draw_route(area, &line, (plot_pen){.style = INK_FAINT, .gap = 2, .letter = '.'},
                           area.canvas->ascii ? L".:" : L"┄┊");
            }
    const int rows = self->map->rows, cols = self->map->cols;
    /* In each layer the selected link comes last, on top. */
    for (link_layer layer = 0; layer < LAYER_COUNT; layer++)
        for (int k = 0; k < rows * cols; k++) {
            const int row = (self->row + 1 + k / cols) % rows, col = (self->col + 1 + k) % cols;
            if (is_drawn(&map, shown, row, col))
                draw_link(&map, row, col, layer);
        }
    for (int node = 0; node < network->count; node++) {
        const place at = map.places[node];
        graph_draw_node(self, view_part(area, at.x, at.y, at.width, 1),
                        graph_node_label(self, area, node, map.label_width).text,
                        network->nodes[node].row);
    }
    /* All that the chosen controller reads stands out, whether its link has room or not. */
    for (int col = 0; self->focused && col < cols; col++)
        if (graph_has_link(self, self->row, col)) {
            const place at = map.places[network->node_of_col[col]];
            view_restyle(view_part(area, at.x, at.y, at.width, 1),
                         graph_link_style(self, self->row, col) | BOLD | UNDERLINE);
        }
    return shown == LONG_LINKS_ALL ? GRAPH_WHOLE : GRAPH_PART;
}
