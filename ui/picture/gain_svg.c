#include "draw/label.h"
#include "picture/markup.h"
#include "picture/picture.h"

#include <math.h>

/* In pixels. A cell shrinks to keep the gain within the full width, until its name would not fit.
 */
enum { FULL_WIDTH = 720, WIDEST_CELL = 72, TALLEST_CELL = 40, LEAST_CELL = FONT_SIZE + 1, PAD = 8 };
/* The shades span this many decades below the largest norm. */
#define SHADED_DECADES 3.0
#define LEAST_OPACITY 0.15

static phrase name_of(const slq_layout *layout, slq_axis axis, int group)
{
    return label_of_group(layout, axis, group, SVG_LONGEST_NAME, false);
}

static double widest(const slq_layout *layout, slq_axis axis)
{
    double width = 0;
    for (int group = 0; group < slq_layout_groups(layout, axis); group++)
        width = fmax(width, svg_text_width(name_of(layout, axis, group).text));
    return width;
}

typedef struct {
    double x, y, width, height;
} box;

static void write_block(FILE *out, box at, double norm, double largest)
{
    const double share = norm > 0 ? fmax(0, 1 + log10(norm / largest) / SHADED_DECADES) : 0;
    const double opacity = LEAST_OPACITY + (1 - LEAST_OPACITY) * share;
    const phrase number = say_number(norm, 2);
    fprintf(out,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\" "
            "fill-opacity=\"%.2f\"><title>%s</title></rect>\n",
            at.x + 1, at.y + 1, at.width - 2, at.height - 2, svg_colour(INK_ACCENT), opacity,
            number.text);
    if (svg_text_width(number.text) + 4 <= at.width)
        svg_text(out, at.x + at.width / 2, at.y + at.height / 2, ANCHOR_MIDDLE,
                 opacity > 0.7 ? REVERSE : INK_PLAIN, number.text);
}

void gain_write_svg(FILE *out, const slq_design_data *design, slq_matrix norms)
{
    const slq_layout *layout = design->layout;
    const int rows = design->pattern.rows, cols = design->pattern.cols;
    const double width = clamp(FULL_WIDTH / cols, LEAST_CELL, WIDEST_CELL);
    const double height = fmin(width, TALLEST_CELL), names = widest(layout, SLQ_MEASUREMENTS);
    const bool upright = names + 4 > width;
    const double left = SVG_MARGIN + widest(layout, SLQ_INPUTS) + PAD;
    const double top = SVG_HEAD + (upright ? names : FONT_SIZE) + PAD;
    double largest = 0;
    for (int col = 0; col < cols; col++)
        for (int row = 0; row < rows; row++)
            largest = fmax(largest, slq_entry(norms, row, col));
    svg_begin(out, left + cols * width + SVG_MARGIN, top + rows * height + SVG_MARGIN, "Gain K",
              say("%d of %d blocks, shaded by norm on a log scale up to %s; white is zero",
                  design->blocks, rows * cols, say_number(largest, 2).text)
                  .text);
    for (int col = 0; col <= cols; col++)
        svg_line(out, left + col * width, top, left + col * width, top + rows * height,
                 "stroke=\"#e4e7eb\"");
    for (int row = 0; row <= rows; row++)
        svg_line(out, left, top + row * height, left + cols * width, top + row * height,
                 "stroke=\"#e4e7eb\"");
    for (int col = 0; col < cols; col++) {
        const double x = left + (col + 0.5) * width;
        const phrase name = name_of(layout, SLQ_MEASUREMENTS, col);
        if (upright)
            svg_upright_text(out, x, top - PAD, ANCHOR_START, name.text);
        else
            svg_text(out, x, top - FONT_SIZE, ANCHOR_MIDDLE, INK_PLAIN, name.text);
    }
    for (int row = 0; row < rows; row++) {
        svg_text(out, left - PAD, top + (row + 0.5) * height, ANCHOR_END, INK_PLAIN,
                 name_of(layout, SLQ_INPUTS, row).text);
        for (int col = 0; col < cols; col++)
            if (slq_reads(design->pattern, row, col))
                write_block(out, (box){left + col * width, top + row * height, width, height},
                            slq_entry(norms, row, col), largest);
    }
    svg_end(out);
}
