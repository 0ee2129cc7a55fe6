/* Scripts for MATLAB or Octave, and for Python, which define the same variables. */
#include "io/write/code.h"
#include "io/write/formats.h"
#include "io/write/yaml_values.h"
#include "model/layout.h"

typedef struct {
    const char *list_open, *list_close, *item_end;
    int first_index;
    void (*put_text)(writer *out, const char *text);
    const char *matrix_open, *matrix_close, *statement_end;
    const char *zeros_open, *zeros_close; /* around the sizes of an empty matrix */
    row_syntax row;
} script_syntax;

/* MATLAB's quotes have no escapes, so what cannot stand between them is joined on. */
static void put_matlab_text(writer *out, const char *text)
{
    bool joined = false;
    for (const char *rest = text; *rest;)
        joined = is_hidden_character(take_character(&rest)) || joined;
    writer_put(out, joined ? "['" : "'");
    while (*text) {
        const char *start = text;
        const uint32_t character = take_character(&text);
        if (!is_hidden_character(character)) {
            writer_put(out, character == '\'' ? "'" : "");
            writer_character(out, character);
        } else if (character < 0x80) {
            writer_format(out, "', char(%u), '", character);
        } else {
            for (const char *byte = start; byte < text; byte++)
                writer_format(out, "%s%d", byte == start ? "', native2unicode(uint8([" : " ",
                              (unsigned char)*byte);
            writer_put(out, "]), 'UTF-8'), '");
        }
    }
    writer_put(out, joined ? "']" : "'");
}

static void put_names(writer *out, const script_syntax *syntax, const slq_layout *layout,
                      slq_axis axis, bool of_groups)
{
    writer_format(out, "%s%s_names = %s\n", axis_noun(axis), of_groups ? "_group" : "",
                  syntax->list_open);
    const int count = of_groups ? slq_layout_groups(layout, axis) : slq_layout_size(layout, axis);
    for (int k = 0; k < count; k++) {
        writer_put(out, "    ");
        syntax->put_text(out, of_groups ? slq_layout_group_name(layout, axis, k)
                                        : slq_layout_name(layout, axis, k));
        writer_put(out, syntax->item_end);
    }
    writer_put(out, syntax->list_close);
}

static void put_layout(writer *out, const script_syntax *syntax, const slq_layout *layout)
{
    const slq_axis axes[] = {SLQ_INPUTS, slq_layout_measured(layout)};
    for (size_t k = 0; k < sizeof axes / sizeof *axes; k++) {
        const slq_axis axis = axes[k];
        writer_format(out, "%s_groups = %s\n", axis_noun(axis), syntax->list_open);
        for (int group = 0; group < slq_layout_groups(layout, axis); group++) {
            writer_put(out, "    ");
            put_members(out, layout, axis, group, syntax->first_index);
            writer_put(out, syntax->item_end);
        }
        writer_put(out, syntax->list_close);
        put_names(out, syntax, layout, axis, true);
        put_names(out, syntax, layout, axis, false);
    }
}

/* An absent matrix is written as an empty one, so that one step function serves every kind. */
static void put_matrix(writer *out, const script_syntax *syntax, const char *name,
                       slq_matrix values, int rows, int cols)
{
    if (!values.data) {
        writer_format(out, "%s = %s%d, %d%s", name, syntax->zeros_open, rows, cols,
                      syntax->zeros_close);
        return;
    }
    writer_format(out, "%s = %s", name, syntax->matrix_open);
    for (int i = 0; i < values.rows; i++)
        put_gain_row(out, values, i, syntax->row);
    writer_put(out, syntax->matrix_close);
}

/* The delay of each entry of [K; Bc]. */
static void put_delays(writer *out, const script_syntax *syntax, const slq_design_data *data)
{
    writer_format(out, "delay = %s", syntax->matrix_open);
    for (int i = 0; i < data->K.rows + data->Ac.rows; i++) {
        const int row = i < data->K.rows ? slq_layout_group_of(data->layout, SLQ_INPUTS, i)
                                         : (i - data->K.rows) / data->order;
        for (int j = 0; j < data->K.cols; j++) {
            const int col = slq_layout_group_of(data->layout, SLQ_MEASUREMENTS, j);
            writer_format(
                out, "%s%d", j ? ", " : syntax->row.open,
                slq_reads(data->pattern, row, col) ? slq_layout_delay(data->layout, row, col) : 0);
        }
        writer_put(out, syntax->row.close);
    }
    writer_put(out, syntax->matrix_close);
}

static void put_controller(writer *out, const script_syntax *syntax, const slq_design_data *data)
{
    put_matrix(out, syntax, "K", data->K, 0, 0);
    if (has_memory(data)) {
        put_matrix(out, syntax, "Ac", data->Ac, 0, 0);
        put_matrix(out, syntax, "Bc", data->Bc, 0, data->K.cols);
        put_matrix(out, syntax, "Cc", data->Cc, data->K.rows, 0);
        put_matrix(out, syntax, "integrands", data->integrands, 0, data->K.cols);
    }
    if (sample_time(data) > 0.0) {
        writer_put(out, "period = ");
        writer_real(out, sample_time(data));
        writer_put(out, syntax->statement_end);
    }
    if (sample_time(data) > 0.0 && has_memory(data))
        put_delays(out, syntax, data);
}

/* A script's own functions cannot be called from outside it, so these are handles. */
static void put_matlab_step(writer *out, const slq_design_data *data)
{
    const char y = measurement_letter(data);
    const bool integrates = data->integrators > 0;
    writer_format(out,
                  "\n%% Start with        state = controller_reset();\n"
                  "%% then each period  [u, state] = controller_step(state, %c%s);\n"
                  "%% It takes the present samples, and entry (i, j) of [K; Bc] reads delay(i, j) "
                  "samples late.\n"
                  "controller_reset = @() struct('z', zeros(%d, 1), 'v', zeros(%d, 1), 'past', "
                  "zeros(%d, %d));\n",
                  y, integrates ? ", r" : "", data->Ac.rows, data->integrators, data->K.cols,
                  longest_delay_in_use(data));
    writer_format(out,
                  "controller_read = @(history) sum([K; Bc] .* ...\n"
                  "    reshape(history(delay * size(K, 2) + (1:size(K, 2))), size(delay)), 2);\n"
                  "controller_update = @(state, history, read, v) deal( ...\n"
                  "    -(read(1:size(K, 1), 1) + Cc * state.z), ...\n"
                  "    struct('z', Ac * state.z + read(size(K, 1) + 1:end, 1), 'v', v, ...\n"
                  "           'past', history(:, 1:end - 1)));\n"
                  "controller_step = @(state, %c%s) controller_update(state, [[%c(:); state.v], "
                  "state.past], ...\n"
                  "    controller_read([[%c(:); state.v], state.past]), ...\n"
                  "    state.v + period * (integrands * %c(:)%s));\n",
                  y, integrates ? ", r" : "", y, y, y, integrates ? " - r(:)" : "");
}

void write_design_matlab(writer *out, const slq_design *design)
{
    static const script_syntax syntax = {"{",    "};\n", "\n",     1,      put_matlab_text, "[\n",
                                         "];\n", ";\n",  "zeros(", ");\n", {"    ", "\n"}};
    const slq_design_data *data = slq_design_get(design);
    put_provenance(out, "%", data);
    writer_put(out, "\n");
    put_controller(out, &syntax, data);
    writer_format(out,
                  "\n%% Input group i reads %s group j where pattern(i, j).\npattern = logical([\n",
                  axis_noun(slq_layout_measured(data->layout)));
    put_pattern_rows(out, data->pattern, syntax.row);
    writer_put(out, "]);\n");
    put_layout(out, &syntax, data->layout);
    if (has_memory(data) && slq_design_has_step(design))
        put_matlab_step(out, data);
}

static void put_python_step(writer *out, const slq_design_data *data)
{
    const char y = measurement_letter(data);
    const bool integrates = data->integrators > 0;
    writer_format(
        out,
        "\n\ndef reset():\n"
        "    \"\"\"The state before the first step.\"\"\"\n"
        "    return {\"z\": np.zeros(%d), \"v\": np.zeros(%d), \"past\": np.zeros((%d, %d))}\n",
        data->Ac.rows, data->integrators, longest_delay_in_use(data), data->K.cols);
    writer_format(
        out,
        "\n\ndef step(state, %c%s):\n"
        "    \"\"\"Returns u for one period, and updates the state.\n\n"
        "    It takes the present samples, and entry [i, j] of [K; Bc] reads delay[i, j] samples "
        "late.\n"
        "    \"\"\"\n"
        "    %c = np.ravel(%c)\n"
        "    history = np.vstack([np.concatenate([%c, state[\"v\"]]), state[\"past\"]])\n"
        "    read = (np.vstack([K, Bc]) * np.take_along_axis(history, delay, axis=0)).sum(axis=1)\n"
        "    u = -(read[:len(K)] + Cc @ state[\"z\"])\n"
        "    state[\"z\"] = Ac @ state[\"z\"] + read[len(K):]\n"
        "    state[\"v\"] = state[\"v\"] + period * (integrands @ %c%s)\n"
        "    state[\"past\"] = history[:-1]\n"
        "    return u\n",
        y, integrates ? ", r=0.0" : "", y, y, y, y, integrates ? " - np.ravel(r)" : "");
}

void write_design_python(writer *out, const slq_design *design)
{
    static const script_syntax syntax = {
        "[",    "]\n", ",\n",        0,      put_quoted_text,  "np.array([\n",
        "])\n", "\n",  "np.zeros((", "))\n", {"    [", "],\n"}};
    const slq_design_data *data = slq_design_get(design);
    const char y = measurement_letter(data), *noun = axis_noun(slq_layout_measured(data->layout));
    put_provenance(out, "#", data);
    writer_put(out, "\nimport numpy as np\n\n");
    put_controller(out, &syntax, data);
    writer_format(out,
                  "\n# Input group i reads %s group j where pattern[i, j]. Indices count "
                  "from 0.\npattern = np.array([\n",
                  noun);
    put_pattern_rows(out, data->pattern, syntax.row);
    writer_put(out, "], dtype=bool)\n");
    put_layout(out, &syntax, data->layout);
    if (!has_memory(data))
        writer_format(out,
                      "\n\ndef control(%c):\n"
                      "    \"\"\"The input u = -K %c for the %s %c.\"\"\"\n"
                      "    return -(K @ %c)\n",
                      y, y, noun, y, y);
    else if (slq_design_has_step(design))
        put_python_step(out, data);
}
