#include "common/errors.h"
#include "draw/label.h"
#include "report/plots.h"

#include <math.h>

enum {
    SAMPLES = 600,
    STATES_SHOWN = 4,
    INPUTS_SHOWN = 2,
    STRIP_HEIGHT = 15,
    LONGEST_NAME = 12,
    TRIMS = 2
};
/* The first horizon, in time constants of the slowest pole, and at least in samples. It is then cut
 * back to where the signals on show are within a share of their ends. */
#define TIME_CONSTANTS 6.0
#define LEAST_STEPS 10.0
#define SETTLED_SHARE 0.01

typedef struct {
    const slq_model_data *plant;
    slq_experiment experiment;
    slq_matrix samples[CURVE_COUNT];               /* a row for each state, then for each input */
    int shown[STATES_SHOWN + INPUTS_SHOWN], count; /* rows of those */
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

/* The value of the largest size, with its sign. */
static double peak_of(slq_matrix samples, int row)
{
    double peak = 0;
    for (int t = 0; t < samples.cols; t++)
        peak = fabs(slq_entry(samples, row, t)) > fabs(peak) ? slq_entry(samples, row, t) : peak;
    return peak;
}

/* Adds the signals with the largest weight times their sum of squares, which does not depend on
 * units; among equals, by the sum. Their rows start at `offset`. */
static void choose_signals(response_set *self, slq_matrix weights, int offset, int wanted)
{
    const slq_matrix samples = self->samples[CURVE_DESIGN];
    for (int chosen = 0; chosen < smaller(wanted, weights.rows); chosen++, self->count++) {
        double best_cost = -1, best_energy = -1;
        self->shown[self->count] = offset;
        for (int i = 0; i < weights.rows; i++) {
            bool taken = false;
            for (int k = 0; k < self->count; k++)
                taken = taken || self->shown[k] == offset + i;
            double energy = 0;
            for (int t = 0; t < SAMPLES; t++)
                energy += slq_entry(samples, offset + i, t) * slq_entry(samples, offset + i, t);
            const double cost = slq_entry(weights, i, i) * energy;
            if (!taken && (cost > best_cost || (cost == best_cost && energy > best_energy))) {
                best_cost = cost;
                best_energy = energy;
                self->shown[self->count] = offset + i;
            }
        }
    }
}

static double unsettled_share(const response_set *self)
{
    const slq_matrix samples = self->samples[CURVE_DESIGN];
    int last = 0;
    for (int k = 0; k < self->count; k++) {
        const int row = self->shown[k];
        const double band = SETTLED_SHARE * fabs(peak_of(samples, row));
        for (int t = 0; t < SAMPLES; t++)
            if (fabs(slq_entry(samples, row, t) - slq_entry(samples, row, SAMPLES - 1)) > band)
                last = larger(last, t);
    }
    return fmin(1, 1.2 * (last + 1) / SAMPLES);
}

static slq_code simulate_curve(response_set *self, const report_loops *loops, curve_id curve,
                               slq_error *error)
{
    const report_subject *subject = loops->subject;
    const slq_matrix all = self->samples[curve];
    const slq_matrix x = {self->plant->states, SAMPLES, all.stride, all.data};
    const slq_matrix u = {self->plant->inputs, SAMPLES, all.stride, all.data + x.rows};
    return curve == CURVE_LQR
               ? slq_response(subject->model, loops->lqr_gains[0], self->experiment, x, u, error)
               : slq_design_response(subject->model, subject->design, self->experiment, x, u,
                                     error);
}

static slq_code simulate(response_set *self, const report_loops *loops, slq_error *error)
{
    double horizon = TIME_CONSTANTS / loops->subject->robustness->decay_rate;
    slq_code code = SLQ_OK;
    for (int trim = 0; code == SLQ_OK && trim <= TRIMS; trim++) {
        horizon = fmax(horizon * (trim > 0 ? unsettled_share(self) : 1), LEAST_STEPS * loops->step);
        self->experiment.horizon = horizon =
            horizon > 0 ? horizon : 1; /* where every mode drifts */
        code = simulate_curve(self, loops, CURVE_DESIGN, error);
        self->count = 0;
        choose_signals(self, self->plant->Q, 0, STATES_SHOWN);
        choose_signals(self, self->plant->R, self->plant->states, INPUTS_SHOWN);
    }
    return code == SLQ_OK && loops->poles[CURVE_LQR].data
               ? simulate_curve(self, loops, CURVE_LQR, error)
               : code;
}

static phrase say_signal(const slq_model_data *plant, int row)
{
    const bool is_state = row < plant->states;
    return label_of_entry(plant->layout, is_state ? SLQ_STATES : SLQ_INPUTS,
                          is_state ? row : row - plant->states, LONGEST_NAME, false);
}

static void draw_signal(plot_figure *figure, const response_set *self, const report_loops *loops,
                        int k)
{
    const curve_id first = loops->poles[CURVE_LQR].data ? CURVE_LQR : CURVE_DESIGN;
    const int row = self->shown[k];
    const double horizon = self->experiment.horizon;
    plot_axis y = {.low = 0, .high = 0};
    for (curve_id curve = first; curve < CURVE_COUNT; curve++)
        for (int t = 0; t < SAMPLES; t++)
            axis_cover(&y, slq_entry(self->samples[curve], row, t));
    const int plot =
        figure_add_plot(figure, (plot_axis){.high = horizon}, padded(y), PLOT_WIDTH, STRIP_HEIGHT);
    figure_name_axes(figure, plot, k + 1 == self->count ? "time" : NULL,
                     say_signal(self->plant, row).text);
    for (curve_id curve = first; curve < CURVE_COUNT; curve++)
        for (int t = 0; t < SAMPLES; t++)
            figure_add_point(figure, plot, curve_pens[curve], 0,
                             (figure_point){.x = horizon * t / (SAMPLES - 1),
                                            .y = slq_entry(self->samples[curve], row, t)});
}

static phrase say_caption(const response_set *self)
{
    const slq_model_data *plant = self->plant;
    const slq_matrix samples = self->samples[CURVE_DESIGN];
    int largest = plant->states;
    for (int row = largest; row < samples.rows; row++)
        largest = fabs(peak_of(samples, row)) > fabs(peak_of(samples, largest)) ? row : largest;
    return say("on w%d%s%s; largest input: %s, %s", self->experiment.channel + 1,
               plant->vertices > 1 ? " at vertex 1" : "",
               self->count < samples.rows ? ", the signals that cost most" : "",
               say_signal(plant, largest).text, say_number(peak_of(samples, largest), 3).text);
}

static slq_code plot_response(plot_figure *figure, const report_loops *loops,
                              slq_excitation excitation, slq_error *error)
{
    const slq_model_data *plant = slq_model_get(loops->subject->model);
    const int rows = plant->states + plant->inputs;
    response_set set = {
        .plant = plant,
        .experiment = {.excitation = excitation, .channel = strongest_disturbance(plant->B1)},
        .samples = {slq_matrix_create(rows, SAMPLES), slq_matrix_create(rows, SAMPLES)}};
    const slq_code code = set.samples[CURVE_LQR].data && set.samples[CURVE_DESIGN].data
                              ? simulate(&set, loops, error)
                              : fail_for_memory(error);
    if (code == SLQ_OK)
        figure->caption = say_caption(&set);
    name_curves(figure, NULL);
    for (int k = 0; code == SLQ_OK && k < set.count; k++)
        draw_signal(figure, &set, loops, k);
    for (curve_id curve = 0; curve < CURVE_COUNT; curve++)
        slq_matrix_destroy(&set.samples[curve]);
    return code;
}

slq_code plot_impulse_response(plot_figure *figure, const report_loops *loops, slq_error *error)
{
    figure->title = say("Impulse response");
    return plot_response(figure, loops, SLQ_IMPULSE, error);
}

slq_code plot_step_response(plot_figure *figure, const report_loops *loops, slq_error *error)
{
    figure->title = say("Step response");
    return plot_response(figure, loops, SLQ_STEP, error);
}
