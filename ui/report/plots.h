/* The report's plots. Each fills a figure that starts as zeros, and may leave it without a plot. */
#ifndef SLQ_REPORT_PLOTS_H
#define SLQ_REPORT_PLOTS_H

#include "draw/figure.h"
#include "report/page.h"

/* In the widths of a cell. */
enum { PLOT_WIDTH = 100, PLOT_HEIGHT = 44 };

typedef enum { CURVE_LQR, CURVE_DESIGN, CURVE_COUNT } curve_id;

/* What the plots share. Where LQR does not exist, its matrices have no data. */
typedef struct {
    const report_subject *subject;
    int vertices;
    double step;                   /* the dt or the period; 0 in continuous time */
    slq_matrix *lqr_gains;         /* for each vertex */
    slq_matrix poles[CURVE_COUNT]; /* of all vertices, one below the other */
} report_loops;

/* Release it whatever the code. */
slq_code loops_find(report_loops *self, const report_subject *subject, slq_error *error);
void loops_release(report_loops *self);
/* A pole as a rate s, which for a sampled z is ln z / T. False for z = 0. */
bool loops_rate(const report_loops *self, curve_id curve, int index, double *real,
                double *imaginary);

slq_code plot_poles(plot_figure *figure, const report_loops *loops, slq_error *error);
/* Only where the first plot crowds them. */
slq_code plot_slow_poles(plot_figure *figure, const report_loops *loops, slq_error *error);
slq_code plot_step_response(plot_figure *figure, const report_loops *loops, slq_error *error);
slq_code plot_impulse_response(plot_figure *figure, const report_loops *loops, slq_error *error);
slq_code plot_sensitivity(plot_figure *figure, const report_loops *loops, slq_error *error);
slq_code plot_trade_off(plot_figure *figure, const report_loops *loops, slq_error *error);

extern const plot_pen curve_pens[CURVE_COUNT];
/* Puts both in the legend: as lines, or with `symbols` as marks. */
void name_curves(plot_figure *figure, const wchar_t *symbols);
/* A little wider at both ends. */
plot_axis padded(plot_axis range);

#endif
