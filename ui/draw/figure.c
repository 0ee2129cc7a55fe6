#include "draw/figure.h"

#include <stdlib.h>

void figure_release(plot_figure *self)
{
    for (int k = 0; k < self->series_count; k++)
        free(self->series[k].points);
    free(self->plots);
    free(self->series);
    free(self->legend);
    free(self->parts);
    *self = (plot_figure){0};
}

/* The array with room for one more, or NULL. Its capacity is the next power of two. */
static void *with_room(plot_figure *self, void *array, int count, size_t size)
{
    if (count & (count - 1))
        return array;
    void *grown = realloc(array, (size_t)larger(1, 2 * count) * size);
    self->lacks_memory = self->lacks_memory || !grown;
    return grown;
}

int figure_add_plot(plot_figure *self, plot_axis x, plot_axis y, double width, double height)
{
    figure_plot *plots =
        self ? with_room(self, self->plots, self->plot_count, sizeof *plots) : NULL;
    if (!plots)
        return -1;
    self->plots = plots;
    plots[self->plot_count] =
        (figure_plot){.x = axis_widened(x), .y = axis_widened(y), .width = width, .height = height};
    return self->plot_count++;
}

void figure_name_axes(plot_figure *self, int plot, const char *x_name, const char *y_name)
{
    if (self && plot >= 0 && x_name)
        self->plots[plot].x_name = say("%s", x_name);
    if (self && plot >= 0 && y_name)
        self->plots[plot].y_name = say("%s", y_name);
}

static bool same_ink(plot_pen first, plot_pen second)
{
    return (first.style & STYLE_INK) == (second.style & STYLE_INK);
}

static bool same_pen(plot_pen first, plot_pen second)
{
    return same_ink(first, second) && first.gap == second.gap && first.letter == second.letter;
}

static figure_series *series_of(plot_figure *self, int plot, plot_pen pen, wchar_t symbol)
{
    for (int k = self->series_count - 1; k >= 0; k--)
        if (self->series[k].plot == plot && self->series[k].symbol == symbol &&
            same_pen(self->series[k].pen, pen))
            return &self->series[k];
    figure_series *all = with_room(self, self->series, self->series_count, sizeof *all);
    if (!all)
        return NULL;
    self->series = all;
    all[self->series_count] = (figure_series){.plot = plot, .pen = pen, .symbol = symbol};
    return &all[self->series_count++];
}

void figure_add_point(plot_figure *self, int plot, plot_pen pen, wchar_t symbol, figure_point point)
{
    if (!self || plot < 0 || !axis_can_show(self->plots[plot].x, point.x) ||
        !axis_can_show(self->plots[plot].y, point.y))
        return;
    figure_series *series = series_of(self, plot, pen, symbol);
    figure_point *points =
        series ? with_room(self, series->points, series->count, sizeof *points) : NULL;
    if (!points)
        return;
    point.starts = point.starts || series->count == 0;
    series->points = points;
    points[series->count++] = point;
}

static void add_label(plot_figure *self, figure_label **labels, int *count,
                      const figure_label *label)
{
    figure_label *grown = with_room(self, *labels, *count, sizeof *grown);
    if (grown) {
        *labels = grown;
        grown[(*count)++] = *label;
    }
}

void figure_name_series(plot_figure *self, plot_pen pen, wchar_t symbol, const char *name)
{
    if (self)
        add_label(self, &self->legend, &self->legend_count,
                  &(figure_label){.pen = pen, .symbol = symbol, .name = say("%s", name)});
}

void figure_add_part(plot_figure *self, double x, const char *name)
{
    if (self)
        add_label(self, &self->parts, &self->part_count,
                  &(figure_label){.x = x, .name = say("%s", name)});
}

void figure_add_caption(plot_figure *self, const char *text)
{
    if (self && *text)
        say_more(&self->caption, "%s%s", self->caption.text[0] ? " · " : "", text);
}

const char *figure_series_name(const plot_figure *self, const figure_series *series)
{
    for (const figure_label *entry = self->legend; entry != self->legend + self->legend_count;
         entry++)
        if (entry->symbol == series->symbol &&
            (series->symbol ? same_ink : same_pen)(entry->pen, series->pen))
            return entry->name.text;
    return NULL;
}
