#include "common/errors.h"
#include "report/plots.h"

#include <math.h>
#include <stdlib.h>

#define PADDING 0.05

const plot_pen curve_pens[CURVE_COUNT] = {{INK_SECOND, 1, 0}, {INK_ACCENT, 0, 0}};

void name_curves(plot_figure *figure, const wchar_t *symbols)
{
    figure_name_series(figure, curve_pens[CURVE_DESIGN], symbols ? symbols[CURVE_DESIGN] : 0,
                       "design");
    figure_name_series(figure, curve_pens[CURVE_LQR], symbols ? symbols[CURVE_LQR] : 0, "LQR");
}

plot_axis padded(plot_axis range)
{
    range = axis_widened(range);
    if (range.logarithmic) {
        const double factor = pow(range.high / range.low, PADDING);
        range.low /= factor;
        range.high *= factor;
    } else {
        const double margin = PADDING * (range.high - range.low);
        range.low -= margin;
        range.high += margin;
    }
    return range;
}

/* False where a vertex has none, as with a drifting mode. */
static bool find_lqr(report_loops *self)
{
    const slq_model_data *plant = slq_model_get(self->subject->model);
    for (int vertex = 0; vertex < self->vertices; vertex++) {
        double cost;
        self->lqr_gains[vertex] = slq_matrix_create(plant->inputs, plant->states);
        if (!self->lqr_gains[vertex].data ||
            slq_lqr(self->subject->model, vertex, self->lqr_gains[vertex], &cost, NULL) != SLQ_OK)
            return false;
    }
    return true;
}

static slq_code find_poles(report_loops *self, curve_id curve, int count, slq_error *error)
{
    const report_subject *subject = self->subject;
    slq_matrix own = slq_matrix_create(count, 2);
    const slq_matrix all = self->poles[curve] = slq_matrix_create(count * self->vertices, 2);
    slq_code code = own.data && all.data ? SLQ_OK : fail_for_memory(error);
    for (int vertex = 0; code == SLQ_OK && vertex < self->vertices; vertex++) {
        code = curve == CURVE_LQR
                   ? slq_poles(subject->model, vertex, self->lqr_gains[vertex], own, error)
                   : slq_design_poles(subject->model, subject->design, vertex, own, error);
        for (int k = 0; k < 2 * count; k++)
            all.data[vertex * count + k % count + k / count * all.rows] = own.data[k];
    }
    slq_matrix_destroy(&own);
    return code;
}

slq_code loops_find(report_loops *self, const report_subject *subject, slq_error *error)
{
    const slq_model_data *plant = slq_model_get(subject->model);
    *self = (report_loops){.subject = subject,
                           .vertices = plant->vertices,
                           .step = plant->dt + plant->period,
                           .lqr_gains = calloc((size_t)plant->vertices, sizeof *self->lqr_gains)};
    if (!self->lqr_gains)
        return fail_for_memory(error);
    const slq_code code = find_poles(
        self, CURVE_DESIGN, slq_design_loop_states(subject->model, subject->design), error);
    return code == SLQ_OK && find_lqr(self) ? find_poles(self, CURVE_LQR, plant->states, error)
                                            : code;
}

void loops_release(report_loops *self)
{
    for (int vertex = 0; self->lqr_gains && vertex < self->vertices; vertex++)
        slq_matrix_destroy(&self->lqr_gains[vertex]);
    free(self->lqr_gains);
    for (curve_id curve = 0; curve < CURVE_COUNT; curve++)
        slq_matrix_destroy(&self->poles[curve]);
}

bool loops_rate(const report_loops *self, curve_id curve, int index, double *real,
                double *imaginary)
{
    const double a = slq_entry(self->poles[curve], index, 0),
                 b = slq_entry(self->poles[curve], index, 1);
    *real = self->step > 0 ? log(hypot(a, b)) / self->step : a;
    *imaginary = self->step > 0 ? atan2(b, a) / self->step : b;
    return isfinite(*real);
}
