/* Plots as data: what a panel's plot calls drew, before it was rounded to cells. A canvas that has
 * a figure feeds it, and picture/ writes it as SVG or CSV. */
#ifndef SLQ_DRAW_FIGURE_H
#define SLQ_DRAW_FIGURE_H

#include "draw/plot.h"

typedef struct {
    double x, y;
    bool starts; /* a new piece of the line */
    plot_step step;
} figure_point;

/* All that one pen drew in one plot: a line, or with a symbol single marks. */
typedef struct {
    int plot;
    plot_pen pen;
    wchar_t symbol;
    figure_point *points;
    int count;
} figure_series;

typedef struct {
    plot_axis x, y;
    double width, height;  /* in the widths of a cell */
    phrase x_name, y_name; /* without an x_name, the x axis has no numbers */
} figure_plot;

/* A name for the series of a pen, or for the part of a plot that starts at x. */
typedef struct {
    plot_pen pen;
    wchar_t symbol;
    double x;
    phrase name;
} figure_label;

/* It starts as zeros. */
typedef struct plot_figure {
    phrase title, caption;
    figure_plot *plots; /* one above the other */
    figure_series *series;
    figure_label *legend, *parts; /* the parts are the first plot's */
    int plot_count, series_count, legend_count, part_count;
    bool lacks_memory;
} plot_figure;

void figure_release(plot_figure *self);

/* These do nothing for a NULL figure. The first returns the plot's index, or -1. */
int figure_add_plot(plot_figure *self, plot_axis x, plot_axis y, double width, double height);
/* A NULL name stays as it is. */
void figure_name_axes(plot_figure *self, int plot, const char *x_name, const char *y_name);
void figure_add_point(plot_figure *self, int plot, plot_pen pen, wchar_t symbol,
                      figure_point point);
void figure_name_series(plot_figure *self, plot_pen pen, wchar_t symbol, const char *name);
void figure_add_part(plot_figure *self, double x, const char *name);
void figure_add_caption(plot_figure *self, const char *text);

/* NULL where the legend has no entry for it. */
const char *figure_series_name(const plot_figure *self, const figure_series *series);

#endif
