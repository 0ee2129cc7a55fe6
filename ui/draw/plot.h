/* Lines in Braille dots, two across and four down in each cell, and axes around them. */
#ifndef SLQ_PLOT_H
#define SLQ_PLOT_H

#include "draw/canvas.h"

/* Gaps and the ASCII letter tell lines apart where colour cannot. */
typedef struct {
    style style;
    int gap;     /* dots left out after each that is drawn */
    char letter; /* 0: one that follows the slope */
} pen;

/* In dots from the top left of the view. */
void pen_line(view area, pen tip, int x0, int y0, int x1, int y1);
/* A sample of the line and its name, if there is room. Returns the column for the next. */
int pen_legend(view area, int x, int y, pen tip, const char *name);

typedef struct {
    double low, high;
    bool logarithmic;
    bool whole;       /* ticks at whole numbers only */
    const char *unit; /* follows each label; may be NULL */
} axis;

/* An axis that covers nothing yet. Values that it cannot show are ignored. */
axis axis_empty(bool logarithmic);
void axis_cover(axis *range, double value);
bool axis_is_empty(axis range);

typedef struct {
    view field; /* inside the axes */
    axis x, y;
    bool drawing; /* whether plot_to has a point to start from */
    double last_x, last_y;
} plot;

/* Draws the axes, with labels at the left and, where `x_name` is not NULL, in the last row. */
plot plot_begin(view area, axis x, axis y, const char *x_name);
/* Without axes, for a small plot that lines up with another. */
plot plot_bare(view field, axis x, axis y);
/* Continues the line. A value that the axes cannot show, or plot_lift, breaks it. */
void plot_to(plot *self, pen tip, double x, double y);
void plot_lift(plot *self);
/* The cell of the field that holds a value; it may lie outside. */
int plot_column(const plot *self, double x);
int plot_row(const plot *self, double y);

#endif
