#include "io/write/code.h"

#include "io/write/formats.h"

#include <math.h>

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
