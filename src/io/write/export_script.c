/* Scripts for MATLAB or Octave, and for Python, which define the same variables. */
#include "io/write/code.h"
#include "io/write/formats.h"
#include "io/write/yaml_values.h"
#include "model/layout.h"

typedef struct {
    const char *list_open, *list_close, *item_end;
    int first_index;
    void (*put_text)(writer *out, const char *text);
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
    for (slq_axis axis = SLQ_INPUTS; axis <= SLQ_STATES; axis++) {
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

void write_design_matlab(writer *out, const slq_design *design)
{
    static const script_syntax syntax = {"{", "};\n", "\n", 1, put_matlab_text};
    static const row_syntax row = {"    ", "\n"};
    const slq_design_data *data = slq_design_get(design);
    put_provenance(out, "%", data);
    writer_put(out, "\nK = [\n");
    for (int i = 0; i < data->K.rows; i++)
        put_gain_row(out, data->K, i, row);
    writer_put(out, "];\n\n% Input group i reads state group j where pattern(i, j).\n"
                    "pattern = logical([\n");
    put_pattern_rows(out, data->pattern, row);
    writer_put(out, "]);\n");
    put_layout(out, &syntax, data->layout);
}

void write_design_python(writer *out, const slq_design *design)
{
    static const script_syntax syntax = {"[", "]\n", ",\n", 0, put_quoted_text};
    static const row_syntax row = {"    [", "],\n"};
    const slq_design_data *data = slq_design_get(design);
    put_provenance(out, "#", data);
    writer_put(out, "\nimport numpy as np\n\nK = np.array([\n");
    for (int i = 0; i < data->K.rows; i++)
        put_gain_row(out, data->K, i, row);
    writer_put(out, "])\n\n# Input group i reads state group j where pattern[i, j]. Indices count "
                    "from 0.\npattern = np.array([\n");
    put_pattern_rows(out, data->pattern, row);
    writer_put(out, "], dtype=bool)\n");
    put_layout(out, &syntax, data->layout);
    writer_put(out, "\n\ndef control(x):\n"
                    "    \"\"\"The input " CONTROL_LAW " for the state x.\"\"\"\n"
                    "    return -(K @ x)\n");
}
