/* Lines in Braille dots, two across and four down in each cell, and axes around them.
 * What is drawn with plot_to and plot_mark, and named with pen_legend, also makes the picture. */
#ifndef SLQ_DRAW_PLOT_H
#define SLQ_DRAW_PLOT_H

#include "draw/canvas.h"

/* Gaps and the ASCII letter tell lines apart where colour cannot. */
typedef struct {
    text_style style;
    int gap;     /* dots left out after each that is drawn */
    char letter; /* 0: one that follows the slope */
} plot_pen;

/* In dots from the top left of the view. */
void pen_line(view area, plot_pen pen, int x0, int y0, int x1, int y1);
/* An entry of the legend in a frame's bottom border, if there is room: the symbol, or for 0 a
 * sample of the line, and the name. Start at column 0; it returns the one for the next. */
int pen_legend(view frame, int x, plot_pen pen, wchar_t symbol, const char *name);

typedef struct {
    double low, high;
    bool logarithmic;
    bool whole;       /* ticks at whole numbers only */
    bool descending;  /* the high end is at the left; for an x axis */
    const char *unit; /* follows each label; may be NULL */
} plot_axis;

/* An axis that covers nothing yet. Values that it cannot show are ignored. */
plot_axis axis_empty(bool logarithmic);
void axis_cover(plot_axis *range, double value);
bool axis_is_empty(plot_axis range);
bool axis_can_show(plot_axis range, double value);
/* Gives a range that is empty, or all but a point, some extent. The next two need that. */
plot_axis axis_widened(plot_axis range);
/* 0 where the axis starts and 1 where it ends. */
double axis_fraction(plot_axis range, double value);

enum { MAX_TICKS = 24 };

typedef struct {
    double values[MAX_TICKS];
    int count;
} axis_ticks;

/* Round values, about `wanted` of them. */
axis_ticks axis_choose_ticks(plot_axis range, int wanted);
phrase axis_label(plot_axis range, double value);

/* What an x stands for on an axis of parts, which are stretched: an iteration of one of them. */
typedef struct {
    const char *part; /* a literal; NULL on a plain axis */
    int iteration;
} plot_step;

typedef struct {
    view field; /* inside the axes */
    plot_axis x, y;
    bool drawing; /* whether plot_to has a point to start from */
    double last_x, last_y;
    int index;      /* in the canvas's figure */
    plot_step step; /* for the data of the next point */
} plot_area;

/* Draws the axes, with labels at the left and, where `x_name` is not NULL, in the last row. */
plot_area plot_begin(view area, plot_axis x, plot_axis y, const char *x_name);
/* Without axes, for a small plot that lines up with another. */
plot_area plot_bare(view field, plot_axis x, plot_axis y);
/* Continues the line. A value that the axes cannot show, or plot_lift, breaks it. */
void plot_to(plot_area *self, plot_pen pen, double x, double y);
void plot_lift(plot_area *self);
void plot_mark(const plot_area *self, text_style style, wchar_t symbol, double x, double y);
/* Gives the picture equal sides, which cells only come near. */
void plot_make_square(const plot_area *self);
/* Words that only a picture has room for. A part of the x axis runs from x to the next part. */
void plot_name_y(const plot_area *self, const char *name);
void plot_name_marks(const plot_area *self, text_style style, wchar_t symbol, const char *name);
void plot_name_part(const plot_area *self, double x, const char *name);
/* The cell of the field that holds a value; it may lie outside. */
int plot_column(const plot_area *self, double x);
int plot_row(const plot_area *self, double y);

#endif
