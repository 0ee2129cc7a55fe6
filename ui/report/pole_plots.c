#include "report/plots.h"

#include <math.h>

enum { CIRCLE_STEPS = 180, SQUARE_SIDE = 56 };
/* The slow poles decay at most this many times as fast as the slowest. */
#define SLOW_REACH 10.0
/* They get a plot of their own where they take less than this share of the first. */
#define CROWDED_SHARE 0.25

static const wchar_t symbols[CURVE_COUNT] = {L'○', L'×'};

static void draw_unit_circle(plot_figure *figure, int plot)
{
    const plot_pen pen = {.style = INK_FAINT};
    for (int k = 0; k <= CIRCLE_STEPS; k++) {
        const double angle = 2 * M_PI * k / CIRCLE_STEPS;
        figure_add_point(figure, plot, pen, 0, (figure_point){.x = cos(angle), .y = sin(angle)});
    }
    figure_name_series(figure, pen, 0, "unit circle");
}

/* False for a pole that the plot leaves out. A finite `reach` asks for the slow ones, as rates. */
static bool pole_point(const report_loops *loops, curve_id curve, int index, double reach,
                       figure_point *point)
{
    *point = (figure_point){.x = slq_entry(loops->poles[curve], index, 0),
                            .y = slq_entry(loops->poles[curve], index, 1)};
    return isinf(reach) ||
           (loops_rate(loops, curve, index, &point->x, &point->y) && point->x >= -reach);
}

static void draw_poles(plot_figure *figure, const report_loops *loops, double reach)
{
    const bool disc = loops->step > 0 && isinf(reach);
    plot_axis x = {.low = disc ? -1 : 0, .high = disc ? 1 : 0}, y = x;
    figure_point point;
    for (curve_id curve = 0; curve < CURVE_COUNT; curve++)
        for (int k = 0; k < loops->poles[curve].rows; k++)
            if (pole_point(loops, curve, k, reach, &point)) {
                axis_cover(&x, point.x);
                axis_cover(&y, point.y);
            }
    /* Real poles lie in the middle, whatever their round-off. */
    y.high = fmax(y.high, (x.high - x.low) / SLOW_REACH);
    y.low = -y.high;
    const int plot = figure_add_plot(figure, padded(x), padded(y), disc ? SQUARE_SIDE : PLOT_WIDTH,
                                     disc ? SQUARE_SIDE : PLOT_HEIGHT);
    figure_name_axes(figure, plot, disc ? "Re z" : "Re s", disc ? "Im z" : "Im s");
    name_curves(figure, symbols);
    if (disc)
        draw_unit_circle(figure, plot);
    for (curve_id curve = 0; curve < CURVE_COUNT; curve++)
        for (int k = 0; k < loops->poles[curve].rows; k++)
            if (pole_point(loops, curve, k, reach, &point))
                figure_add_point(figure, plot, curve_pens[curve], symbols[curve], point);
    if (loops->vertices > 1)
        figure_add_caption(figure, "all vertices");
}

slq_code plot_poles(plot_figure *figure, const report_loops *loops, slq_error *error)
{
    (void)error;
    figure->title = say("Poles");
    figure_add_caption(figure, "of the closed loop");
    draw_poles(figure, loops, HUGE_VAL);
    return SLQ_OK;
}

slq_code plot_slow_poles(plot_figure *figure, const report_loops *loops, slq_error *error)
{
    (void)error;
    const double reach = SLOW_REACH * loops->subject->robustness->decay_rate;
    double whole = loops->step > 0 ? 2 / loops->step : 0;
    for (curve_id curve = 0; loops->step == 0 && curve < CURVE_COUNT; curve++)
        for (int k = 0; k < loops->poles[curve].rows; k++)
            whole = fmax(whole, -slq_entry(loops->poles[curve], k, 0));
    if (!(reach < CROWDED_SHARE * whole))
        return SLQ_OK;
    figure->title = say("Slow poles");
    figure_add_caption(figure,
                       say("those that decay at a rate below %s", say_number(reach, 3).text).text);
    figure_add_caption(figure, loops->step > 0 ? "s = ln z / T" : "");
    draw_poles(figure, loops, reach);
    return SLQ_OK;
}
