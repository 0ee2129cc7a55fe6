#include "common/errors.h"
#include "report/plots.h"

#include <math.h>
#include <stdlib.h>

enum { GRID_POINTS = 300, MOST_RESONANCES = 200 };
/* The frequencies reach this factor beyond the poles. */
#define BEYOND_POLES 10.0
/* A peak this sharp could fall between two points of the grid. */
#define LIGHT_DAMPING 0.1

static int ascending(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* A grid on a log scale, up to Nyquist's frequency where there is one, and the design's resonances.
 * Returns their number. */
static int choose_frequencies(const report_loops *loops, double *frequencies)
{
    const double decay = loops->subject->robustness->decay_rate;
    double fastest = 0, slowest = HUGE_VAL, real, imaginary;
    int count = 0;
    for (int k = 0; k < loops->poles[CURVE_DESIGN].rows; k++) {
        /* A pole that is much slower than the slowest is one that drifts. */
        if (!loops_rate(loops, CURVE_DESIGN, k, &real, &imaginary) || -real < decay / 2)
            continue;
        fastest = fmax(fastest, hypot(real, imaginary));
        slowest = fmin(slowest, hypot(real, imaginary));
        if (-real < LIGHT_DAMPING * imaginary && count < MOST_RESONANCES)
            frequencies[count++] = imaginary;
    }
    const double high =
        loops->step > 0 ? M_PI / loops->step : BEYOND_POLES * (fastest > 0 ? fastest : 1);
    const double low = fmin(slowest, high / BEYOND_POLES) / BEYOND_POLES;
    for (int k = 0; k < GRID_POINTS; k++)
        frequencies[count++] = low * pow(high / low, (double)k / (GRID_POINTS - 1));
    qsort(frequencies, (size_t)count, sizeof *frequencies, ascending);
    return count;
}

/* Raises `worst` to the largest over the inputs and the vertices. */
static slq_code find_worst(const report_loops *loops, curve_id curve, const double *frequencies,
                           int count, double *worst, slq_error *error)
{
    const report_subject *subject = loops->subject;
    slq_matrix S = slq_matrix_create(slq_model_get(subject->model)->inputs, count);
    slq_code code = S.data ? SLQ_OK : fail_for_memory(error);
    for (int vertex = 0; code == SLQ_OK && vertex < loops->vertices; vertex++) {
        code = curve == CURVE_LQR ? slq_sensitivity(subject->model, vertex,
                                                    loops->lqr_gains[vertex], frequencies, S, error)
                                  : slq_design_sensitivity(subject->model, subject->design, vertex,
                                                           frequencies, S, error);
        for (int k = 0; k < count; k++)
            for (int i = 0; i < S.rows; i++)
                worst[k] = fmax(worst[k], slq_entry(S, i, k));
    }
    slq_matrix_destroy(&S);
    return code;
}

slq_code plot_sensitivity(plot_figure *figure, const report_loops *loops, slq_error *error)
{
    double frequencies[GRID_POINTS + MOST_RESONANCES];
    double worst[CURVE_COUNT][GRID_POINTS + MOST_RESONANCES] = {{0}};
    const int count = choose_frequencies(loops, frequencies);
    const curve_id first = loops->poles[CURVE_LQR].data ? CURVE_LQR : CURVE_DESIGN;
    const double limit = slq_design_get(loops->subject->design)->require.max_sensitivity;
    const plot_axis x = {
        .low = frequencies[0], .high = frequencies[count - 1], .logarithmic = true};
    plot_axis y = {.low = 0, .high = 1};
    axis_cover(&y, limit);
    for (curve_id curve = first; curve < CURVE_COUNT; curve++) {
        const slq_code code = find_worst(loops, curve, frequencies, count, worst[curve], error);
        if (code != SLQ_OK)
            return code;
        for (int k = 0; k < count; k++)
            axis_cover(&y, worst[curve][k]);
    }
    y.high = padded(y).high;
    figure->title = say("Sensitivity");
    figure->caption = say("the largest over the inputs%s, each broken by itself",
                          loops->vertices > 1 ? " and the vertices" : "");
    const int plot = figure_add_plot(figure, x, y, PLOT_WIDTH, PLOT_HEIGHT);
    figure_name_axes(figure, plot, "frequency, rad/s", "|1 / (1 + L)|");
    name_curves(figure, NULL);
    for (curve_id curve = first; curve < CURVE_COUNT; curve++)
        for (int k = 0; k < count; k++)
            figure_add_point(figure, plot, curve_pens[curve], 0,
                             (figure_point){.x = frequencies[k], .y = worst[curve][k]});
    const plot_pen limit_pen = {INK_BAD, 2, 0};
    figure_add_point(figure, plot, limit_pen, 0,
                     (figure_point){.x = x.low, .y = limit, .starts = true});
    figure_add_point(figure, plot, limit_pen, 0, (figure_point){.x = x.high, .y = limit});
    figure_name_series(figure, limit_pen, 0, "required");
    return SLQ_OK;
}
