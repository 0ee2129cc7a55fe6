#include "io/result/robustness_read.h"

#include "io/result/design_read.h"
#include "io/text/number.h"
#include "io/yaml/values.h"
#include "linalg/matrix.h"
#include "result/figures.h"

bool read_figure(reader *in, const node *value, const char *what, double *figure)
{
    return !value || node_is_null(value) ||
           (value->kind == NODE_SCALAR &&
            number_parse(value->text, (size_t)value->count, '.', figure) == NUMBER_INFINITE) ||
           read_number(in, value, what, figure);
}

static bool read_gain_margin(reader *in, const node *list, slq_robustness *robustness)
{
    return expect_list(in, list, "gain_margin", 2, SOLVE_AGAIN) &&
           read_number(in, &list->items[0], "gain_margin", &robustness->gain_margin_low) &&
           read_figure(in, &list->items[1], "gain_margin", &robustness->gain_margin_high);
}

static bool read_input_rms(reader *in, const node *list, int inputs, slq_robustness *robustness)
{
    if (!expect_list(in, list, "input_rms", inputs, SOLVE_AGAIN))
        return false;
    robustness->input_rms = matrix_new(&in->pool, inputs, 1);
    if (!robustness->input_rms.data)
        return reader_no_memory(in);
    for (int k = 0; k < inputs; k++)
        if (!read_figure(in, &list->items[k], "input_rms", &AT(robustness->input_rms, k, 0)))
            return false;
    return true;
}

bool read_robustness(reader *in, const node *mapping, int inputs, slq_robustness *robustness)
{
    enum { GAIN_MARGIN = FIGURE_GAIN_MARGIN_LOW, INPUT_RMS, KEY_COUNT };
    const char *keys[KEY_COUNT] = {[GAIN_MARGIN] = "gain_margin", [INPUT_RMS] = "input_rms"};
    const node *values[KEY_COUNT];
    for (figure_kind kind = 0; kind < FIGURE_GAIN_MARGIN_LOW; kind++)
        keys[kind] = figure_key(kind);
    if (!mapping)
        return true;
    if (!read_fields(in, mapping, node_key_of(mapping)->text, keys, KEY_COUNT, values))
        return false;
    for (figure_kind kind = 0; kind < FIGURE_GAIN_MARGIN_LOW; kind++) {
        double figure = figure_get(robustness, kind);
        if (!read_figure(in, values[kind], keys[kind], &figure))
            return false;
        figure_set(robustness, kind, figure);
    }
    return (!values[GAIN_MARGIN] || read_gain_margin(in, values[GAIN_MARGIN], robustness)) &&
           (!values[INPUT_RMS] || read_input_rms(in, values[INPUT_RMS], inputs, robustness));
}
