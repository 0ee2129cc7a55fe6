#include "draw/plot.h"

#include "draw/figure.h"

#include <math.h>
#include <stdlib.h>

enum { BRAILLE = 0x2800, Y_LABEL_WIDTH = 4 };

static void put_dot(view area, plot_pen pen, int x, int y)
{
    static const wchar_t bits[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
    const cell *target = x < 0 || y < 0 ? NULL : view_cell(area, x / 2, y / 4);
    if (!target)
        return;
    wchar_t dots = (target->code & ~0xff) == BRAILLE ? target->code : BRAILLE;
    view_put(area, x / 2, y / 4, pen.style,
             area.canvas->ascii ? (unsigned char)pen.letter : dots | bits[y % 4][x % 2]);
}

static char slope_letter(int dx, int dy)
{
    if (2 * abs(dy) <= abs(dx))
        return '-';
    if (3 * abs(dx) <= abs(dy))
        return '|';
    return (dx > 0) == (dy > 0) ? '\\' : '/';
}

void pen_line(view area, plot_pen pen, int x0, int y0, int x1, int y1)
{
    /* Letters go from the middle of one cell to that of another, one to a step. */
    if (area.canvas->ascii) {
        x0 = (x0 & ~1) + 1;
        x1 = (x1 & ~1) + 1;
        y0 = (y0 & ~3) + 2;
        y1 = (y1 & ~3) + 2;
    }
    int dx = x1 - x0;
    int dy = y1 - y0;
    int steps = larger(abs(dx), abs(dy));
    if (area.canvas->ascii) {
        steps = larger(abs(dx) / 2, abs(dy) / 4);
        pen = (plot_pen){pen.style, 0, (char)(pen.letter ? pen.letter : slope_letter(dx, dy))};
    }
    for (int i = 0; i <= steps; i++) {
        double along = steps ? (double)i / steps : 0;
        int x = x0 + (int)lround(along * dx);
        int y = y0 + (int)lround(along * dy);
        if ((abs(dx) >= abs(dy) ? x : y) % (pen.gap + 1) == 0)
            put_dot(area, pen, x, y);
    }
}

int pen_legend(view frame, int x, plot_pen pen, wchar_t symbol, const char *name)
{
    figure_name_series(frame.canvas->figure, pen, symbol, name);
    view row = view_part(frame, 1, frame.height - 1, frame.width - 2, 1);
    int sample = symbol ? 1 : 2;
    int width = sample + view_measure(row, name) + 3;
    if (x + width > row.width)
        return x;
    view_fill(view_part(row, x, 0, width, 1), INK_PLAIN, L' ');
    if (symbol)
        view_put(row, x + 1, 0, pen.style, symbol);
    else
        pen_line(view_part(row, x + 1, 0, sample, 1), pen, 0, 2, 3, 2);
    view_text(row, x + sample + 2, 0, pen.style & STYLE_INK, name);
    return x + width;
}

plot_axis axis_empty(bool logarithmic)
{
    return (plot_axis){.low = HUGE_VAL, .high = -HUGE_VAL, .logarithmic = logarithmic};
}

bool axis_can_show(plot_axis range, double value)
{
    return fabs(value) < 1e300 && (!range.logarithmic || value > 1e-300);
}

void axis_cover(plot_axis *range, double value)
{
    if (axis_can_show(*range, value)) {
        range->low = fmin(range->low, value);
        range->high = fmax(range->high, value);
    }
}

bool axis_is_empty(plot_axis range)
{
    return !(range.low <= range.high);
}

plot_axis axis_widened(plot_axis range)
{
    if (axis_is_empty(range))
        range.low = range.high = 1;
    double size = fmax(fabs(range.low), fabs(range.high));
    if (range.logarithmic && range.high < 10 * range.low) {
        range.low = pow(10, floor(log10(range.low)));
        range.high = fmax(range.high, 10 * range.low);
    } else if (!range.logarithmic && range.high - range.low <= 1e-6 * size + 1e-290) {
        double margin = range.whole || size < 1e-280 ? 1 : 0.01 * size;
        range.low -= range.low == 0 ? 0 : margin;
        range.high += margin;
    }
    return range;
}

double axis_fraction(plot_axis range, double value)
{
    const double share = range.logarithmic
                             ? (log(value) - log(range.low)) / (log(range.high) - log(range.low))
                             : (value - range.low) / (range.high - range.low);
    return range.descending ? 1 - share : share;
}

/* Far-off points are pulled in, so that a line to one stays short. */
static int dot_at(double share, int dots)
{
    return (int)lround(fmax(-2, fmin(3, share)) * (dots - 1));
}

static int dot_x(const plot_area *self, double x)
{
    return dot_at(axis_fraction(self->x, x), 2 * self->field.width);
}

static int dot_y(const plot_area *self, double y)
{
    return dot_at(1 - axis_fraction(self->y, y), 4 * self->field.height);
}

int plot_column(const plot_area *self, double x)
{
    int dot = dot_x(self, x);
    return dot < 0 ? -1 : dot / 2;
}

int plot_row(const plot_area *self, double y)
{
    int dot = dot_y(self, y);
    return dot < 0 ? -1 : dot / 4;
}

axis_ticks axis_choose_ticks(plot_axis range, int wanted)
{
    double low = range.logarithmic ? log10(range.low) : range.low;
    double high = range.logarithmic ? log10(range.high) : range.high;
    double rough = (high - low) / clamp(wanted, 2, MAX_TICKS / 2);
    double decade = pow(10, floor(log10(rough)));
    double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : 2);
    if (range.logarithmic)
        step = fmax(1, ceil(rough));
    else if (range.whole)
        step = fmax(1, step);
    axis_ticks result = {.count = 0};
    double first = ceil(low / step - 1e-9);
    for (; result.count < MAX_TICKS; result.count++) {
        double at = (first + result.count) * step;
        if (at > high + 1e-9 * step)
            break;
        result.values[result.count] = range.logarithmic ? pow(10, at) : at;
    }
    return result;
}

phrase axis_label(plot_axis range, double value)
{
    const char *unit = range.unit ? range.unit : "";
    if (range.logarithmic && (value < 0.005 || value > 5000))
        return say("1e%ld%s", lround(log10(value)), unit);
    return say("%s%s", say_number(value, 6).text, unit);
}

/* The name stands at the high end. */
static void label_x_axis(const plot_area *self, view row, const char *name)
{
    int offset = self->field.x - row.x;
    int vacant = 0, end = row.width;
    if (self->x.descending)
        vacant = view_text(row, 0, 0, INK_FAINT, name) + 1;
    else
        end = view_right(row, end, 0, INK_FAINT, name) - 1;
    axis_ticks marks = axis_choose_ticks(self->x, self->field.width / 7);
    for (int i = 0; i < marks.count; i++) {
        const double value = marks.values[self->x.descending ? marks.count - 1 - i : i];
        phrase label = axis_label(self->x, value);
        int width = view_measure(row, label.text);
        int x = larger(0, offset + plot_column(self, value) - width / 2);
        if (x >= vacant && x + width <= end)
            vacant = view_text(row, x, 0, INK_FAINT, label.text) + 1;
    }
}

plot_area plot_bare(view field, plot_axis x, plot_axis y)
{
    /* A cell is about twice as tall as wide. */
    return (plot_area){
        .field = field,
        .x = axis_widened(x),
        .y = axis_widened(y),
        .index = figure_add_plot(field.canvas->figure, x, y, field.width, 2 * field.height)};
}

plot_area plot_begin(view area, plot_axis x, plot_axis y, const char *x_name)
{
    int height = area.height - (x_name ? 1 : 0);
    axis_ticks marks = axis_choose_ticks(
        axis_widened(y), y.logarithmic || height < 8 ? (height + 2) / 2 : (height + 5) / 3);
    int margin = Y_LABEL_WIDTH;
    for (int i = 0; i < marks.count; i++)
        margin = larger(margin, view_measure(area, axis_label(y, marks.values[i]).text));
    plot_area self =
        plot_bare(view_part(area, margin + 1, 0, area.width - margin - 1, height), x, y);
    figure_name_axes(area.canvas->figure, self.index, x_name, NULL);
    view_fill(view_part(area, margin, 0, 1, height), INK_FAINT, L'│');
    for (int i = 0, previous = -1; i < marks.count; i++) {
        int row = plot_row(&self, marks.values[i]);
        if (row == previous || row >= height)
            continue;
        view_right(area, margin, row, INK_FAINT, axis_label(self.y, marks.values[i]).text);
        view_put(area, margin, row, INK_FAINT, L'┤');
        previous = row;
    }
    if (x_name)
        label_x_axis(&self, view_row(area, height), x_name);
    return self;
}

void plot_to(plot_area *self, plot_pen pen, double x, double y)
{
    if (!axis_can_show(self->x, x) || !axis_can_show(self->y, y)) {
        plot_lift(self);
        return;
    }
    figure_add_point(self->field.canvas->figure, self->index, pen, 0,
                     (figure_point){x, y, !self->drawing, self->step});
    if (!self->drawing)
        pen.gap = 0;
    pen_line(self->field, pen, dot_x(self, self->drawing ? self->last_x : x),
             dot_y(self, self->drawing ? self->last_y : y), dot_x(self, x), dot_y(self, y));
    self->drawing = true;
    self->last_x = x;
    self->last_y = y;
}

void plot_lift(plot_area *self)
{
    self->drawing = false;
}

void plot_mark(const plot_area *self, text_style style, wchar_t symbol, double x, double y)
{
    if (!axis_can_show(self->x, x) || !axis_can_show(self->y, y))
        return;
    figure_add_point(self->field.canvas->figure, self->index, (plot_pen){.style = style}, symbol,
                     (figure_point){x, y, false, self->step});
    view_put(self->field, plot_column(self, x), plot_row(self, y), style, symbol);
}

void plot_make_square(const plot_area *self)
{
    plot_figure *figure = self->field.canvas->figure;
    if (figure && self->index >= 0)
        figure->plots[self->index].width = figure->plots[self->index].height;
}

void plot_name_y(const plot_area *self, const char *name)
{
    figure_name_axes(self->field.canvas->figure, self->index, NULL, name);
}

void plot_name_marks(const plot_area *self, text_style style, wchar_t symbol, const char *name)
{
    figure_name_series(self->field.canvas->figure, (plot_pen){.style = style}, symbol, name);
}

void plot_name_part(const plot_area *self, double x, const char *name)
{
    figure_add_part(self->field.canvas->figure, x, name);
}
