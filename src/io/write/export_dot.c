/* The topology for Graphviz: an arrow from each group of measurements to the input groups that read
 * it. */
#include "io/write/code.h"
#include "io/write/formats.h"
#include "linalg/matrix.h"
#include "model/layout.h"

#include <math.h>

/* Graphviz reads entities and backslashes in labels, and limits the length of one string. */
static void put_label_text(writer *out, const char *text)
{
    enum { PIECE = 1000 };
    for (int count = 1; *text; count++) {
        const uint32_t character = take_character(&text);
        if (character == '"' || character == '\\')
            writer_format(out, "\\%c", (char)character);
        else if (character == '&' || character == '\n')
            writer_put(out, character == '&' ? "&amp;" : "\\n");
        else
            writer_character(out, is_hidden_character(character) ? ' ' : character);
        writer_put(out, count % PIECE == 0 ? "\" + \"" : "");
    }
}

static void put_nodes(writer *out, const slq_layout *layout, slq_axis axis)
{
    writer_format(out, "    subgraph %ss {\n        rank=same;\n        node [shape=%s];\n",
                  axis_noun(axis), axis == SLQ_INPUTS ? "box" : "ellipse");
    for (int group = 0; group < slq_layout_groups(layout, axis); group++) {
        writer_format(out, "        %s%d [label=\"", axis_noun(axis), group + 1);
        put_label_text(out, slq_layout_group_name(layout, axis, group));
        writer_put(out, "\"];\n");
    }
    writer_put(out, "    }\n");
}

static void put_edges(writer *out, const slq_design_data *data, matrix norms)
{
    double largest = 0.0;
    for (int j = 0; j < data->K.cols; j++)
        for (int i = 0, m = data->K.rows; i < m + data->Bc.rows; i++) {
            double *norm = &AT(norms,
                               i < m ? slq_layout_group_of(data->layout, SLQ_INPUTS, i)
                                     : (i - m) / data->order,
                               slq_layout_group_of(data->layout, SLQ_MEASUREMENTS, j));
            *norm = hypot(*norm, i < m ? AT(data->K, i, j) : AT(data->Bc, i - m, j));
            largest = fmax(largest, *norm);
        }
    for (int i = 0; i < norms.rows; i++)
        for (int j = 0; j < norms.cols; j++) {
            if (!slq_reads(data->pattern, i, j))
                continue;
            const double share = largest > 0.0 ? AT(norms, i, j) / largest : 0.0;
            writer_format(out, "    %s%d -> input%d [norm=\"",
                          axis_noun(slq_layout_measured(data->layout)), j + 1, i + 1);
            writer_number(out, AT(norms, i, j));
            writer_put(out, "\", penwidth=");
            writer_number(out, round(7.0 + 23.0 * share) / 10.0);
            if (slq_layout_delay(data->layout, i, j) > 0)
                writer_format(out, ", style=dashed, label=\"%d late\"",
                              slq_layout_delay(data->layout, i, j));
            writer_put(out, "];\n");
        }
}

void write_design_dot(writer *out, const slq_design *design)
{
    const slq_design_data *data = slq_design_get(design);
    put_provenance(out, "//", data);
    writer_put(out, "\ndigraph topology {\n    rankdir=LR;\n    ranksep=2;\n    label=\"");
    put_label_text(out, data->model_name);
    writer_put(out, *data->model_name ? "\\n" : "");
    put_law_and_kind(out, data);
    writer_put(out, "\";\n");
    put_nodes(out, data->layout, slq_layout_measured(data->layout));
    put_nodes(out, data->layout, SLQ_INPUTS);
    memory_pool pool = {0};
    const matrix norms = matrix_new(&pool, data->pattern.rows, data->pattern.cols);
    if (norms.data)
        put_edges(out, data, norms);
    out->failed = out->failed || !norms.data;
    pool_release(&pool);
    writer_put(out, "}\n");
}
