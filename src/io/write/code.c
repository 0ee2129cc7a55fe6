#include "io/write/code.h"

#include "io/write/formats.h"
#include "result/figures.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

double sample_time(const slq_design_data *data)
{
    return data->period > 0.0 ? data->period : data->dt;
}

int longest_delay_in_use(const slq_design_data *data)
{
    int longest = 0;
    for (int j = 0; j < data->pattern.cols; j++)
        for (int i = 0; i < data->pattern.rows; i++)
            if (slq_reads(data->pattern, i, j) && slq_layout_delay(data->layout, i, j) > longest)
                longest = slq_layout_delay(data->layout, i, j);
    return longest;
}

bool has_memory(const slq_design_data *data)
{
    return data->order > 0 || data->integrators > 0 || longest_delay_in_use(data) > 0;
}

bool slq_design_has_step(const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    return sample_time(data) > 0.0 || !has_memory(data);
}

char measurement_letter(const slq_design_data *data)
{
    return data->feedback == SLQ_FEEDBACK_OUTPUT ? 'y' : 'x';
}

static void put_measurements(writer *out, const slq_design_data *data)
{
    if (data->integrators > 0)
        writer_format(out, "[%c; v]", measurement_letter(data));
    else
        writer_format(out, "%c", measurement_letter(data));
}

static void put_law(writer *out, const slq_design_data *data)
{
    writer_put(out, data->order > 0 ? "u = -(K " : "u = -K ");
    put_measurements(out, data);
    writer_put(out, data->order > 0 ? " + Cc z)" : "");
    writer_put(out, longest_delay_in_use(data) > 0 ? " with delays" : "");
    if (sample_time(data) > 0.0) {
        writer_put(out, " at a period of ");
        writer_number(out, sample_time(data));
    }
}

static void put_dynamics(writer *out, const char *mark, const slq_design_data *data)
{
    const bool sampled = sample_time(data) > 0.0;
    if (data->order > 0) {
        writer_format(out, "%s Its states follow %s = Ac z + Bc ", mark, sampled ? "z+" : "dz/dt");
        put_measurements(out, data);
        writer_put(out, ".\n");
    }
    if (data->integrators > 0)
        writer_format(out, "%s Its integrals follow %sintegrands %c - r%s, with set points r.\n",
                      mark, sampled ? "v+ = v + period (" : "dv/dt = ", measurement_letter(data),
                      sampled ? ")" : "");
    if (!sampled && has_memory(data))
        writer_format(out,
                      "%s It is continuous, so it has matrices and no step function. For code\n"
                      "%s that runs on a processor, design it again with --period.\n",
                      mark, mark);
}

void put_comment_text(writer *out, const char *text)
{
    writer_put(out, "\"");
    for (uint32_t before = 0, character = 0; *text; before = character) {
        character = take_character(&text);
        const bool pairs = (before == '*' && character == '/') ||
                           (before == '/' && character == '*') ||
                           (before == '?' && character == '?');
        writer_put(out, pairs ? " " : "");
        writer_character(out, is_hidden_character(character) ? ' ' : character);
    }
    writer_put(out, "\"");
}

static void put_figure(writer *out, const char *mark, const char *label, double value)
{
    if (isnan(value))
        return;
    writer_format(out, "%s   %-18s", mark, label);
    writer_number(out, value);
    writer_put(out, "\n");
}

/* Four digits, in any locale. */
static void put_rounded(writer *out, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.4g", value);
    if (isinf(value))
        writer_put(out, "infinite");
    else
        writer_number(out, strtod(text, NULL));
}

static void put_margin(writer *out, const slq_robustness *robustness, figure_kind kind,
                       const char *unit)
{
    const double value = figure_get(robustness, kind);
    if (kind == FIGURE_GAIN_MARGIN_HIGH) {
        put_rounded(out, robustness->gain_margin_low);
        writer_put(out, " to ");
    }
    put_rounded(out, value);
    writer_put(out, isinf(value) ? "" : unit);
}

static void put_margins(writer *out, const char *mark, const slq_design_data *data)
{
    static const struct {
        figure_kind kind;
        const char *label, *unit;
    } lines[] = {
        {FIGURE_DECAY_RATE, "decay rate", ""},
        {FIGURE_DAMPING, "damping", ""},
        {FIGURE_PEAK_SENSITIVITY, "sensitivity peak", ""},
        {FIGURE_GAIN_MARGIN_HIGH, "gain margin", ""},
        {FIGURE_PHASE_MARGIN, "phase margin", " degrees"},
        {FIGURE_DELAY_MARGIN, "delay margin", " s"},
        {FIGURE_MAX_PERIOD, "longest period", " s"},
        {FIGURE_OUTAGE_COST, "outage cost", ""},
    };
    for (size_t k = 0; k < sizeof lines / sizeof *lines; k++) {
        if (isnan(figure_get(&data->robustness, lines[k].kind)))
            continue;
        writer_format(out, "%s   %-18s", mark, lines[k].label);
        put_margin(out, &data->robustness, lines[k].kind, lines[k].unit);
        if (!isnan(figure_get(&data->lqr_robustness, lines[k].kind))) {
            writer_put(out, " (LQR: ");
            put_margin(out, &data->lqr_robustness, lines[k].kind, lines[k].unit);
            writer_put(out, ")");
        }
        writer_put(out, "\n");
    }
}

void put_provenance(writer *out, const char *mark, const slq_design_data *data)
{
    writer_format(out, "%s %s feedback ", mark,
                  data->feedback == SLQ_FEEDBACK_OUTPUT ? "Output" : "State");
    put_law(out, data);
    writer_put(out, ", written by sparselq.\n");
    put_dynamics(out, mark, data);
    writer_format(out, "%s\n", mark);
    const char *const texts[][2] = {{"model", data->model_name},
                                    {"fingerprint", data->model_fingerprint},
                                    {"method", data->method}};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
        writer_format(out, "%s   %-18s", mark, texts[k][0]);
        put_comment_text(out, texts[k][1]);
        writer_put(out, "\n");
    }
    writer_format(out, "%s   %-18s%s\n", mark, "status", slq_status_name(data->status));
    writer_format(out, "%s   %-18s%d of %d\n", mark, "blocks in use", data->blocks,
                  data->pattern.rows * data->pattern.cols);
    put_figure(out, mark, "gamma", data->gamma);
    put_figure(out, mark, "H2 cost", data->h2_cost);
    put_figure(out, mark, "guaranteed cost", data->guarantee_cost);
    put_figure(out, mark, "LQR cost", data->lqr_cost);
    put_margins(out, mark, data);
}

void put_gain_row(writer *out, slq_matrix gain, int row, row_syntax syntax)
{
    for (int j = 0; j < gain.cols; j++) {
        writer_put(out, j ? ", " : syntax.open);
        writer_real(out, slq_entry(gain, row, j));
    }
    writer_put(out, syntax.close);
}

void put_pattern_rows(writer *out, slq_pattern pattern, row_syntax syntax)
{
    for (int i = 0; i < pattern.rows; i++) {
        for (int j = 0; j < pattern.cols; j++) {
            writer_put(out, j ? ", " : syntax.open);
            writer_put(out, slq_reads(pattern, i, j) ? "1" : "0");
        }
        writer_put(out, syntax.close);
    }
}
