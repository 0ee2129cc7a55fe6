#include "common/errors.h"
#include "draw/label.h"
#include "report/plots.h"

#include <math.h>

enum { SAMPLES = 600, STATES_SHOWN = 4, STRIP_HEIGHT = 15, LONGEST_NAME = 12, TRIMS = 2 };
/* The first horizon, in time constants of the slowest pole, and at least in samples. It is then cut
 * back to where the states on show have fallen to a share of their peaks. */
#define TIME_CONSTANTS 6.0
#define LEAST_STEPS 10.0
#define SETTLED_SHARE 0.02

typedef struct {
    int disturbance;
    double horizon;
    int states[STATES_SHOWN], count;
    slq_matrix samples[CURVE_COUNT];
} response_set;

/* The first with the largest column of B1. */
static int strongest_disturbance(slq_matrix B1)
{
    int best = 0;
    double most = 0;
    for (int j = 0; j < B1.cols; j++) {
        double norm = 0;
        for (int i = 0; i < B1.rows; i++)
            norm = hypot(norm, slq_entry(B1, i, j));
        best = norm > most ? j : best;
        most = fmax(most, norm);
    }
    return best;
}

/* By Q_ii times the sum of x_i^2, which does not depend on units; among equals, by the sum. */
static void choose_states(response_set *self, slq_matrix Q)
{
    const slq_matrix x = self->samples[CURVE_DESIGN];
    for (self->count = 0; self->count < smaller(STATES_SHOWN, x.rows); self->count++) {
        double best_cost = -1, best_energy = -1;
        for (int i = 0; i < x.rows; i++) {
            bool taken = false;
            for (int k = 0; k < self->count; k++)
                taken = taken || self->states[k] == i;
            double energy = 0;
            for (int t = 0; t < x.cols; t++)
                energy += slq_entry(x, i, t) * slq_entry(x, i, t);
            const double cost = slq_entry(Q, i, i) * energy;
            if (!taken && (cost > best_cost || (cost == best_cost && energy > best_energy))) {
                best_cost = cost;
                best_energy = energy;
                self->states[self->count] = i;
            }
        }
    }
}

static double unsettled_share(const response_set *self)
{
    const slq_matrix x = self->samples[CURVE_DESIGN];
    int last = 0;
    for (int k = 0; k < self->count; k++) {
        double peak = 0;
        for (int t = 0; t < x.cols; t++) {
            const double size = fabs(slq_entry(x, self->states[k], t));
            peak = fmax(peak, size);
            last = size > SETTLED_SHARE * peak ? larger(last, t) : last;
        }
    }
    return fmin(1, 1.2 * (last + 1) / SAMPLES);
}

static slq_code simulate(response_set *self, const report_loops *loops, slq_error *error)
{
    const report_subject *subject = loops->subject;
    self->horizon = TIME_CONSTANTS / subject->robustness->decay_rate;
    slq_code code = SLQ_OK;
    for (int trim = 0; code == SLQ_OK && trim <= TRIMS; trim++) {
        self->horizon *= trim > 0 ? unsettled_share(self) : 1;
        self->horizon = fmax(self->horizon, LEAST_STEPS * loops->step);
        self->horizon = self->horizon > 0 ? self->horizon : 1; /* where every mode drifts */
        code = slq_design_impulse_response(subject->model, subject->design, 0, self->disturbance,
                                           self->horizon, self->samples[CURVE_DESIGN], error);
        choose_states(self, slq_model_get(subject->model)->Q);
    }
    if (code == SLQ_OK && loops->poles[CURVE_LQR].data)
        code = slq_impulse_response(subject->model, 0, loops->lqr_gains[0], self->disturbance,
                                    self->horizon, self->samples[CURVE_LQR], error);
    return code;
}

static void draw_state(plot_figure *figure, const response_set *self, const report_loops *loops,
                       int k)
{
    const curve_id first = loops->poles[CURVE_LQR].data ? CURVE_LQR : CURVE_DESIGN;
    const int state = self->states[k];
    plot_axis y = {.low = 0, .high = 0};
    for (curve_id curve = first; curve < CURVE_COUNT; curve++)
        for (int t = 0; t < SAMPLES; t++)
            axis_cover(&y, slq_entry(self->samples[curve], state, t));
    const int plot = figure_add_plot(figure, (plot_axis){.high = self->horizon}, padded(y),
                                     PLOT_WIDTH, STRIP_HEIGHT);
    figure_name_axes(figure, plot, k + 1 == self->count ? "time" : NULL,
                     label_of_entry(slq_model_get(loops->subject->model)->layout, SLQ_STATES, state,
                                    LONGEST_NAME, false)
                         .text);
    for (curve_id curve = first; curve < CURVE_COUNT; curve++)
        for (int t = 0; t < SAMPLES; t++)
            figure_add_point(figure, plot, curve_pens[curve], 0,
                             (figure_point){self->horizon * t / (SAMPLES - 1),
                                            slq_entry(self->samples[curve], state, t), false});
}

slq_code plot_responses(plot_figure *figure, const report_loops *loops, slq_error *error)
{
    const slq_model_data *plant = slq_model_get(loops->subject->model);
    response_set set = {.disturbance = strongest_disturbance(plant->B1),
                        .samples = {slq_matrix_create(plant->states, SAMPLES),
                                    slq_matrix_create(plant->states, SAMPLES)}};
    const slq_code code = set.samples[CURVE_LQR].data && set.samples[CURVE_DESIGN].data
                              ? simulate(&set, loops, error)
                              : fail_for_memory(error);
    figure->title = say("Responses");
    figure->caption = say("to an impulse on w%d%s%s", set.disturbance + 1,
                          plant->states > STATES_SHOWN ? ", of the states that cost most" : "",
                          loops->vertices > 1 ? ", at vertex 1" : "");
    name_curves(figure, NULL);
    for (int k = 0; code == SLQ_OK && k < set.count; k++)
        draw_state(figure, &set, loops, k);
    for (curve_id curve = 0; curve < CURVE_COUNT; curve++)
        slq_matrix_destroy(&set.samples[curve]);
    return code;
}
