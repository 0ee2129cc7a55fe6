#include "draw/label.h"
#include "network/lattice.h"
#include "picture/markup.h"
#include "picture/picture.h"

#include <math.h>
#include <stdlib.h>

/* In pixels, but for the last two. */
enum {
    NODE_HEIGHT = 28,
    NODE_PAD = 10,
    X_GAP = 70,
    Y_PITCH = 105,
    LIST_PITCH = 36,
    LIST_GAP = 260
};
enum { HEAD_LENGTH = 10, LEGEND_HEIGHT = 30, LONGEST_ROW = 10, LONGEST_LIST = 24 };
/* Nodes that the placement leaves closer than this go on a lattice. */
#define LEAST_DISTANCE 0.7
/* A link bows by these shares of its length: enough to part two directions, or to pass a node. */
#define SHORT_BOW 0.06
#define LONG_BOW 0.2

typedef struct {
    double x, y;
} point;

/* On a map there is a box for each node. Otherwise each block row has one, and then each column. */
typedef struct {
    const slq_design_data *design;
    const plant_network *network;
    point *centres; /* x is NaN for a box that is left out */
    int count;
    double box_width;
} drawing;

static network_node node_of(const drawing *self, int box)
{
    const int rows = self->design->pattern.rows;
    if (self->network->coupled)
        return self->network->nodes[box];
    return (network_node){.row = box < rows ? box : -1, .col = box < rows ? -1 : box - rows};
}

static int box_of_col(const drawing *self, int col)
{
    return self->network->coupled ? self->network->node_of_col[col]
                                  : self->design->pattern.rows + col;
}

static phrase name_of(const drawing *self, int box)
{
    const network_node node = node_of(self, box);
    return label_of_group(self->design->layout, node.row >= 0 ? SLQ_INPUTS : SLQ_MEASUREMENTS,
                          node.row >= 0 ? node.row : node.col, SVG_LONGEST_NAME, false);
}

/* A lattice suits a line, a grid, and nodes that would overlap. */
static bool suits(const network_lattice *lattice, const plant_network *network)
{
    bool is_grid = true;
    for (int a = 0; a < network->count; a++)
        for (int b = 0; b < a; b++) {
            if (hypot(network->nodes[a].x - network->nodes[b].x,
                      network->nodes[a].y - network->nodes[b].y) < LEAST_DISTANCE)
                return true;
            if (network_couples(network, a, b))
                is_grid = is_grid && abs(lattice->slots[a].x - lattice->slots[b].x) +
                                             abs(lattice->slots[a].y - lattice->slots[b].y) ==
                                         1;
        }
    return is_grid || network->is_line;
}

static void place_on_map(drawing *self)
{
    const plant_network *network = self->network;
    network_lattice lattice;
    const bool snapped =
        lattice_fit(&lattice, network, network->is_line ? LONGEST_ROW : network->count,
                    network->count) &&
        suits(&lattice, network);
    const double x_pitch = self->box_width + X_GAP;
    for (int k = 0; k < self->count; k++)
        self->centres[k] =
            snapped ? (point){x_pitch * lattice.slots[k].x, Y_PITCH * lattice.slots[k].y}
                    : (point){x_pitch * network->nodes[k].x, Y_PITCH * network->nodes[k].y};
}

/* Of a long list of measurements, only those that are read. */
static void place_in_lists(drawing *self)
{
    const slq_pattern pattern = self->design->pattern;
    int shown = 0;
    for (int col = 0; col < pattern.cols; col++) {
        bool is_shown = pattern.cols <= LONGEST_LIST;
        for (int row = 0; row < pattern.rows; row++)
            is_shown = is_shown || slq_reads(pattern, row, col);
        self->centres[pattern.rows + col] = (point){is_shown ? 0 : (double)NAN, shown + 0.5};
        shown += is_shown;
    }
    const double height = LIST_PITCH * larger(shown, pattern.rows);
    for (int col = 0; col < pattern.cols; col++)
        self->centres[pattern.rows + col].y *= height / larger(shown, 1);
    for (int row = 0; row < pattern.rows; row++)
        self->centres[row] =
            (point){self->box_width + LIST_GAP, (row + 0.5) * height / pattern.rows};
}

/* A quadratic Bézier curve. */
typedef struct {
    point start, control, end;
} curve;

static point along(curve line, double t)
{
    const double s = 1 - t;
    return (point){s * s * line.start.x + 2 * s * t * line.control.x + t * t * line.end.x,
                   s * s * line.start.y + 2 * s * t * line.control.y + t * t * line.end.y};
}

/* Where the line from a box's centre to a point leaves the box. */
static point rim(const drawing *self, point centre, point to)
{
    const double dx = to.x - centre.x, dy = to.y - centre.y;
    const double share = fmin((self->box_width / 2 + 2) / fmax(fabs(dx), 1e-9),
                              (NODE_HEIGHT / 2.0 + 2) / fmax(fabs(dy), 1e-9));
    return (point){centre.x + share * dx, centre.y + share * dy};
}

static curve link_curve(const drawing *self, int row, int col)
{
    const point from = self->centres[box_of_col(self, col)], to = self->centres[row];
    const double dx = to.x - from.x, dy = to.y - from.y, edge = self->box_width / 2 + 2;
    const point middle = {from.x + dx / 2, from.y + dy / 2};
    if (!self->network->coupled) /* The ends fan out over the controller's edge. */
        return (curve){{from.x + edge, from.y},
                       middle,
                       {to.x - edge, to.y - NODE_HEIGHT / 2.0 * dy / hypot(dx, dy)}};
    const double slots = hypot(dx / (self->box_width + X_GAP), dy / Y_PITCH);
    const double bow = 2 * (slots < 1.6 ? SHORT_BOW : LONG_BOW * sqrt(2 / slots));
    const point control = {middle.x + bow * dy, middle.y - bow * dx};
    return (curve){rim(self, from, control), control, rim(self, to, control)};
}

static bool is_drawn(const drawing *self, int row, int col)
{
    return slq_reads(self->design->pattern, row, col) && box_of_col(self, col) != row;
}

static void write_arrow(FILE *out, curve line, text_style style)
{
    const double angle = atan2(line.end.y - line.control.y, line.end.x - line.control.x);
    fprintf(out,
            "<path class=\"link\" d=\"M%.1f %.1fQ%.1f %.1f %.1f %.1f\" fill=\"none\" stroke=\"%s\" "
            "stroke-width=\"1.6\"/>\n<path d=\"M1 0l-%d -4v8z\" "
            "transform=\"translate(%.1f %.1f) rotate(%.1f)\" fill=\"%s\"/>\n",
            line.start.x, line.start.y, line.control.x, line.control.y, line.end.x, line.end.y,
            svg_colour(style), HEAD_LENGTH, line.end.x, line.end.y, angle * 180 / M_PI,
            svg_colour(style));
}

static void write_link(FILE *out, const drawing *self, int row, int col)
{
    const curve line = link_curve(self, row, col);
    const int delay = slq_layout_delay(self->design->layout, row, col);
    write_arrow(out, line, network_is_local(self->network, row, col) ? INK_FAINT : INK_ACCENT);
    if (delay == 0)
        return;
    const point at = along(line, self->network->coupled ? 0.45 : 0.25);
    const phrase label = say("%dT", delay);
    fprintf(out,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" rx=\"4\" fill=\"#fff\"/>\n",
            at.x - svg_text_width(label.text) / 2 - 2, at.y - FONT_SIZE / 2.0,
            svg_text_width(label.text) + 4, FONT_SIZE);
    svg_text(out, at.x, at.y, ANCHOR_MIDDLE, INK_ACCENT, label.text);
}

static void write_box(FILE *out, const drawing *self, int box)
{
    const network_node node = node_of(self, box);
    const point at = self->centres[box];
    const bool reads_own =
        node.row >= 0 && node.col >= 0 && slq_reads(self->design->pattern, node.row, node.col);
    fprintf(out,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" rx=\"%d\" fill=\"%s\" "
            "stroke=\"%s\"/>\n",
            at.x - self->box_width / 2, at.y - NODE_HEIGHT / 2.0, self->box_width, NODE_HEIGHT,
            node.row < 0 ? NODE_HEIGHT / 2 : 3, reads_own ? "#d6e9f5" : "#fff",
            svg_colour(node.row < 0 ? INK_THIRD : INK_PLAIN));
    svg_text(out, at.x, at.y, ANCHOR_MIDDLE, node.row < 0 ? INK_THIRD : INK_PLAIN,
             name_of(self, box).text);
}

static void cover(point *low, point *high, point at, double half_width)
{
    if (isnan(at.x))
        return;
    *low = (point){fmin(low->x, at.x - half_width), fmin(low->y, at.y - NODE_HEIGHT / 2.0)};
    *high = (point){fmax(high->x, at.x + half_width), fmax(high->y, at.y + NODE_HEIGHT / 2.0)};
}

static phrase say_legend(const drawing *self)
{
    const plant_network *network = self->network;
    phrase text = say("%s", network->coupled ? "Grey: the plant's coupling. Shaded: reads its own."
                            : network->agents > 0 ? "Grey: a controller's own measurements."
                                                  : "");
    if (self->count > self->design->pattern.rows)
        say_more(&text, " Rounded: sensors.");
    if (slq_layout_longest_delay(self->design->layout) > 0)
        say_more(&text, " nT: n samples late.");
    return text;
}

static void write_drawing(FILE *out, const drawing *self)
{
    const slq_pattern pattern = self->design->pattern;
    point low = {HUGE_VAL, HUGE_VAL}, high = {-HUGE_VAL, -HUGE_VAL};
    int links = 0;
    for (int box = 0; box < self->count; box++)
        cover(&low, &high, self->centres[box], self->box_width / 2);
    for (int row = 0; row < pattern.rows; row++)
        for (int col = 0; col < pattern.cols; col++)
            if (is_drawn(self, row, col)) {
                links += !network_is_local(self->network, row, col);
                for (int quarter = 1; quarter <= 3; quarter++)
                    cover(&low, &high, along(link_curve(self, row, col), quarter / 4.0), NODE_PAD);
            }
    const double height = SVG_HEAD + high.y - low.y + LEGEND_HEIGHT;
    const phrase legend = say_legend(self);
    svg_begin(out, fmax(high.x - low.x, 0.85 * svg_text_width(legend.text)) + 2 * SVG_MARGIN,
              height + SVG_MARGIN, "Topology",
              say("%s; an arrow points at the reader", say_count(links, "link").text).text);
    fprintf(out, "<g transform=\"translate(%.1f %.1f)\">\n", SVG_MARGIN - low.x, SVG_HEAD - low.y);
    for (int a = 0; self->network->coupled && a < self->count; a++)
        for (int b = 0; b < a; b++)
            if (network_couples(self->network, a, b))
                svg_line(out, self->centres[a].x, self->centres[a].y, self->centres[b].x,
                         self->centres[b].y, "stroke=\"#e4e7eb\" stroke-width=\"5\"");
    for (int row = 0; row < pattern.rows; row++)
        for (int col = 0; col < pattern.cols; col++)
            if (is_drawn(self, row, col))
                write_link(out, self, row, col);
    for (int box = 0; box < self->count; box++)
        if (!isnan(self->centres[box].x))
            write_box(out, self, box);
    fputs("</g>\n", out);
    svg_text(out, SVG_MARGIN, height - 4, ANCHOR_START, INK_FAINT, legend.text);
    svg_end(out);
}

bool topology_write_svg(FILE *out, const slq_design_data *design, const plant_network *network)
{
    drawing self = {.design = design,
                    .network = network,
                    .count = network->coupled ? network->count
                                              : design->pattern.rows + design->pattern.cols};
    self.centres = calloc((size_t)self.count, sizeof *self.centres);
    if (!self.centres)
        return false;
    for (int box = 0; box < self.count; box++)
        self.box_width =
            fmax(self.box_width, svg_text_width(name_of(&self, box).text) + 2 * NODE_PAD);
    if (network->coupled)
        place_on_map(&self);
    else
        place_in_lists(&self);
    write_drawing(out, &self);
    free(self.centres);
    return true;
}
