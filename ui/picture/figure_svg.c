#include "picture/markup.h"
#include "picture/picture.h"

#include <math.h>

/* In pixels. */
enum { CELL_WIDTH = 7, LEAST_HEIGHT = 70, LEFT = 92, RIGHT = 28, X_LABELS = 44, GAP = 16 };
enum { X_TICK_PITCH = 80, Y_TICK_PITCH = 40, LEGEND_ROW = 22, SAMPLE_WIDTH = 28, MARK_SIZE = 5 };
/* Points further out than so many sizes of the plot are pulled in, to keep the numbers short. */
#define FARTHEST 100.0

typedef struct {
    const figure_plot *plot;
    double top, width, height;
} plot_box;

static plot_box box_of(const plot_figure *figure, int index)
{
    plot_box box = {.top = SVG_HEAD + (figure->part_count > 0 ? LEGEND_ROW : 0)};
    for (int k = 0; k <= index; k++) {
        if (box.plot)
            box.top += box.height + GAP + (box.plot->x_name.text[0] ? X_LABELS : 0);
        box.plot = &figure->plots[k];
        box.width = CELL_WIDTH * box.plot->width;
        box.height = fmax(LEAST_HEIGHT, CELL_WIDTH * box.plot->height);
    }
    return box;
}

static double pixel_x(plot_box box, double x)
{
    return box.width * fmax(-FARTHEST, fmin(FARTHEST, axis_fraction(box.plot->x, x)));
}

static double pixel_y(plot_box box, double y)
{
    return box.height * fmax(-FARTHEST, fmin(FARTHEST, 1 - axis_fraction(box.plot->y, y)));
}

static void write_pen(FILE *out, plot_pen pen)
{
    fprintf(out, " fill=\"none\" stroke=\"%s\" stroke-width=\"%s\" stroke-linejoin=\"round\"%s/>\n",
            svg_colour(pen.style), (pen.style & STYLE_INK) == INK_FAINT ? "1.3" : "2",
            pen.gap == 0   ? ""
            : pen.gap == 1 ? " stroke-dasharray=\"7 4\""
                           : " stroke-dasharray=\"2 4\"");
}

/* Shapes, since a font's symbols do not sit on their point. */
static void write_mark(FILE *out, double x, double y, text_style style, wchar_t symbol)
{
    static const struct {
        const wchar_t *symbols;
        const char *path;
    } shapes[] = {{L"×✗x", "m-4 -4l8 8m0 -8l-8 8"}, {L"+", "m-5 0h10m-5 -5v10"},
                  {L"◆◇", "m0 -6l6 6l-6 6l-6 -6z"}, {L"□■", "m-5 -5h10v10h-10z"},
                  {L"▾▼▽", "m-5 -4h10l-5 9z"},      {L"▴▲△!", "m-5 4h10l-5 -9z"}};
    const char *path = "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0";
    for (size_t k = 0; k < sizeof shapes / sizeof *shapes; k++)
        if (wcschr(shapes[k].symbols, symbol))
            path = shapes[k].path;
    fprintf(out, "<path d=\"M%.1f %.1f%s\" stroke=\"%s\" stroke-width=\"1.7\" fill=\"%s\"/>\n", x,
            y, path, svg_colour(style), wcschr(L"●•◆■▾▼▴▲", symbol) ? svg_colour(style) : "none");
}

static void write_axes(FILE *out, plot_box box)
{
    static const char *const grid = "stroke=\"#e4e7eb\"", *const zero = "stroke=\"#a8b0b9\"";
    const figure_plot *plot = box.plot;
    axis_ticks ticks = axis_choose_ticks(plot->y, (int)box.height / Y_TICK_PITCH + 1);
    for (int k = 0; k < ticks.count; k++) {
        const double y = pixel_y(box, ticks.values[k]);
        svg_line(out, 0, y, box.width, y, ticks.values[k] == 0 ? zero : grid);
        svg_text(out, -6, y, ANCHOR_END, INK_FAINT, axis_label(plot->y, ticks.values[k]).text);
    }
    ticks = axis_choose_ticks(plot->x, (int)box.width / X_TICK_PITCH + 1);
    for (int k = 0; plot->x_name.text[0] && k < ticks.count; k++) {
        const double x = pixel_x(box, ticks.values[k]);
        svg_line(out, x, 0, x, box.height, ticks.values[k] == 0 ? zero : grid);
        svg_text(out, x, box.height + FONT_SIZE, ANCHOR_MIDDLE, INK_FAINT,
                 axis_label(plot->x, ticks.values[k]).text);
    }
    fprintf(out, "<rect width=\"%.1f\" height=\"%.1f\" fill=\"none\" %s/>\n", box.width, box.height,
            zero);
    svg_text(out, box.width / 2, box.height + X_LABELS - 10, ANCHOR_MIDDLE, INK_PLAIN,
             plot->x_name.text);
    svg_upright_text(out, SVG_MARGIN + 6 - LEFT, box.height / 2, ANCHOR_MIDDLE, plot->y_name.text);
}

/* An inner picture clips the line without an id, which would clash in a page. */
static void write_line(FILE *out, plot_box box, const figure_series *series)
{
    fprintf(out, "<svg width=\"%.1f\" height=\"%.1f\"><path d=\"", box.width, box.height);
    for (const figure_point *at = series->points; at < series->points + series->count; at++)
        fprintf(out, "%c%.1f %.1f", at->starts ? 'M' : 'L', pixel_x(box, at->x),
                pixel_y(box, at->y));
    fputc('"', out);
    write_pen(out, series->pen);
    fputs("</svg>\n", out);
}

static void write_marks(FILE *out, plot_box box, const figure_series *series)
{
    for (const figure_point *at = series->points; at < series->points + series->count; at++) {
        const double x = pixel_x(box, at->x), y = pixel_y(box, at->y);
        if (x > -1 && x < box.width + 1 && y > -1 && y < box.height + 1)
            write_mark(out, x, y, series->pen.style, series->symbol);
    }
}

static void write_parts(FILE *out, plot_box box, const plot_figure *figure)
{
    for (int k = 0; k < figure->part_count; k++) {
        const double x = pixel_x(box, figure->parts[k].x);
        const double end =
            k + 1 < figure->part_count ? pixel_x(box, figure->parts[k + 1].x) : box.width;
        svg_line(out, x, 0, x, box.height, "stroke=\"#a8b0b9\" stroke-dasharray=\"3 3\"");
        if (box.plot == figure->plots && svg_text_width(figure->parts[k].name.text) <= end - x)
            svg_text(out, (x + end) / 2, -FONT_SIZE, ANCHOR_MIDDLE, INK_PLAIN,
                     figure->parts[k].name.text);
    }
}

static bool is_drawn(const plot_figure *figure, const figure_label *entry)
{
    for (int k = 0; k < figure->series_count; k++)
        if (figure_series_name(figure, &figure->series[k]) == entry->name.text)
            return true;
    return false;
}

/* Returns the y below it. Without a file it only measures. */
static double write_legend(FILE *out, const plot_figure *figure, double y, double width)
{
    double x = LEFT;
    for (int k = 0; k < figure->legend_count; k++) {
        const figure_label *entry = &figure->legend[k];
        const double room = SAMPLE_WIDTH + GAP + svg_text_width(entry->name.text);
        if (!is_drawn(figure, entry))
            continue;
        if (x > LEFT && x + room > width) {
            x = LEFT;
            y += LEGEND_ROW;
        }
        if (out && entry->symbol) {
            write_mark(out, x + SAMPLE_WIDTH - 2 * MARK_SIZE - 4, y, entry->pen.style,
                       entry->symbol);
        } else if (out) {
            fprintf(out, "<path d=\"M%.1f %.1fh%d\"", x, y, SAMPLE_WIDTH - 6);
            write_pen(out, entry->pen);
        }
        if (out)
            svg_text(out, x + SAMPLE_WIDTH, y, ANCHOR_START, INK_PLAIN, entry->name.text);
        x += room;
    }
    return y + LEGEND_ROW;
}

void figure_write_svg(FILE *out, const plot_figure *figure)
{
    assert(figure->plot_count > 0);
    const plot_box last = box_of(figure, figure->plot_count - 1);
    const double legend = last.top + last.height + GAP + (last.plot->x_name.text[0] ? X_LABELS : 0);
    double width = 0;
    for (int index = 0; index < figure->plot_count; index++)
        width = fmax(width, LEFT + box_of(figure, index).width + RIGHT);
    svg_begin(out, width, write_legend(NULL, figure, legend, width), figure->title.text,
              figure->caption.text);
    for (int index = 0; index < figure->plot_count; index++) {
        const plot_box box = box_of(figure, index);
        fprintf(out, "<g transform=\"translate(%d %.1f)\">\n", LEFT, box.top);
        write_axes(out, box);
        write_parts(out, box, figure);
        for (int k = 0; k < figure->series_count; k++)
            if (figure->series[k].plot == index)
                (figure->series[k].symbol ? write_marks : write_line)(out, box, &figure->series[k]);
        fputs("</g>\n", out);
    }
    write_legend(out, figure, legend, width);
    svg_end(out);
}
