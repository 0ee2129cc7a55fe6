#include "io/write/code.h"

#include "io/write/formats.h"
#include "result/figures.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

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
    writer_format(out, "%s State feedback " CONTROL_LAW ", written by sparselq.\n%s\n", mark, mark);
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

void put_gain_row(writer *out, slq_matrix K, int row, row_syntax syntax)
{
    for (int j = 0; j < K.cols; j++) {
        writer_put(out, j ? ", " : syntax.open);
        writer_real(out, slq_entry(K, row, j));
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
