#include "io/write/yaml_values.h"
#include "model/layout.h"
#include "model/model.h"

#include <string.h>

enum {
    LARGEST_SPARSE_AS_ROWS = 500 * 500, /* rows are easier to read, for people and for scripts */
    LONGEST_SIMPLE_KEY = 128,           /* YAML allows 1024 characters, escapes included */
};

static long count_nonzeros(slq_matrix value, bool off_diagonal)
{
    long count = 0;
    for (int j = 0; j < value.cols; j++)
        for (int i = 0; i < value.rows; i++)
            count += slq_entry(value, i, j) != 0.0 && !(off_diagonal && i == j);
    return count;
}

static bool is_scaled_identity(slq_matrix value, double scale)
{
    for (int k = 0; k < value.rows && value.rows == value.cols; k++)
        if (slq_entry(value, k, k) != scale)
            return false;
    return value.rows == value.cols && count_nonzeros(value, true) == 0;
}

static void block_rows_or_entries(yaml_block *block, const char *key, slq_matrix value)
{
    const long size = (long)value.rows * value.cols, nonzeros = count_nonzeros(value, false);
    if (size <= LARGEST_SPARSE_AS_ROWS || nonzeros > size / 10) {
        block_matrix(block, key, value);
        return;
    }
    yaml_block sparse = block_open(block, key);
    block_key(&sparse, "size");
    writer_format(block->out, " [%d, %d]\n", value.rows, value.cols);
    block_key(&sparse, "entries");
    writer_put(block->out, nonzeros ? "\n" : " []\n");
    for (int i = 0; i < value.rows; i++)
        for (int j = 0; j < value.cols; j++)
            if (slq_entry(value, i, j) != 0.0) {
                writer_format(block->out, "%*s  - [%d, %d, ", sparse.indent, "", i + 1, j + 1);
                writer_number(block->out, slq_entry(value, i, j));
                writer_put(block->out, "]\n");
            }
}

static void block_weight(yaml_block *block, const char *key, slq_matrix value)
{
    if (is_scaled_identity(value, slq_entry(value, 0, 0))) {
        block_number(block, key, slq_entry(value, 0, 0));
    } else if (count_nonzeros(value, true) > 0) {
        block_rows_or_entries(block, key, value);
    } else {
        block_key(block, key);
        for (int k = 0; k < value.rows; k++) {
            writer_put(block->out, k ? ", " : " [");
            writer_number(block->out, slq_entry(value, k, k));
        }
        writer_put(block->out, "]\n");
    }
}

static bool is_shared(const slq_matrix *vertices, int count)
{
    for (int v = 1; v < count; v++)
        if (vertices[v].data != vertices[0].data)
            return false;
    return true;
}

/* A model's file has the plant without its integrators. */
static layout_axis written_axis(const slq_layout *layout, slq_axis which)
{
    layout_axis axis = layout_get(layout)->axes[which];
    axis.size -= axis.integrators;
    return axis;
}

static slq_matrix corner(slq_matrix whole, int rows, int cols)
{
    return (slq_matrix){rows, cols, whole.stride, whole.data};
}

static void block_dynamics(yaml_block *block, const slq_model_data *data)
{
    const int n = data->states - data->integrators, m = data->inputs;
    const bool one_B2 = is_shared(data->B2, data->vertices);
    const bool one_A = data->vertices == 1 || (!one_B2 && is_shared(data->A, data->vertices));
    if (data->dt > 0.0)
        block_number(block, "dt", data->dt);
    if (one_A)
        block_rows_or_entries(block, "A", corner(data->A[0], n, n));
    if (one_B2)
        block_rows_or_entries(block, "B2", corner(data->B2[0], n, m));
    if (data->vertices == 1)
        return;
    const int indent = block_open(block, "vertices").indent + 2;
    for (int v = 0; v < data->vertices; v++) {
        yaml_block vertex = {block->out, indent, true};
        if (!one_A)
            block_rows_or_entries(&vertex, "A", corner(data->A[v], n, n));
        if (!one_B2)
            block_rows_or_entries(&vertex, "B2", corner(data->B2[v], n, m));
    }
}

/* The entry "name:" of a mapping, whose value follows on the same line. */
static void put_named_key(writer *out, int indent, const char *name)
{
    const bool is_long = strlen(name) > LONGEST_SIMPLE_KEY;
    writer_format(out, "%*s%s", indent, "", is_long ? "? " : "");
    put_yaml_text(out, name);
    if (is_long)
        writer_format(out, "\n%*s", indent, "");
    writer_put(out, ": ");
}

static void block_integrators(yaml_block *block, const slq_model *model)
{
    const slq_model_data *data = slq_model_get(model);
    const int indent = block_open(block, "integrate").indent;
    for (int k = 0; k < data->integrators; k++) {
        const integrated_entry source = model_get_origin(model)->integrated[k];
        put_named_key(block->out, indent, slq_layout_name(data->layout, source.axis, source.entry));
        writer_number(block->out, source.weight);
        writer_put(block->out, "\n");
    }
}

static void block_weights(yaml_block *block, const slq_model *model)
{
    const slq_model_data *data = slq_model_get(model);
    const int n = data->states - data->integrators;
    block_weight(block, "Q", corner(data->Q, n, n));
    block_weight(block, "R", data->R);
    if (count_nonzeros(data->N, false) > 0)
        block_rows_or_entries(block, "N", corner(data->N, n, data->inputs));
    if (data->integrators > 0)
        block_integrators(block, model);
}

static void block_entry_names(yaml_block *block, const char *key, const slq_layout *layout,
                              slq_axis which)
{
    const layout_axis axis = written_axis(layout, which);
    block_names(block, key, axis.names, axis.size);
}

static void block_plant(yaml_block *block, const slq_model *model)
{
    const slq_model_data *data = slq_model_get(model);
    const int n = data->states - data->integrators, p = data->outputs - data->integrators;
    const bool with_outputs = data->outputs > 0;
    const slq_matrix feedthrough = model_get_origin(model)->feedthrough;
    if (*data->name)
        block_text(block, "name", data->name);
    if (*data->description)
        block_text(block, "description", data->description);
    if (*data->source)
        block_text(block, "source", data->source);
    block_entry_names(block, "state_names", data->layout, SLQ_STATES);
    block_entry_names(block, "input_names", data->layout, SLQ_INPUTS);
    if (with_outputs)
        block_entry_names(block, "output_names", data->layout, SLQ_OUTPUTS);
    block_dynamics(block, data);
    if (!is_scaled_identity(corner(data->B1, n, data->B1.cols), 1.0))
        block_rows_or_entries(block, "B1", corner(data->B1, n, data->B1.cols));
    if (with_outputs)
        block_rows_or_entries(block, "C2", corner(data->C2, p, n));
    if (with_outputs && data->D21.data)
        block_rows_or_entries(block, "D21", corner(data->D21, p, data->D21.cols));
    if (feedthrough.data)
        block_rows_or_entries(block, "D22", feedthrough);
    block_weights(block, model);
}

static bool is_in_order(const layout_axis *axis)
{
    for (int k = 1; k < axis->size; k++)
        if (axis->group_of[k] < axis->group_of[k - 1])
            return false;
    return true;
}

static void put_sizes(writer *out, const layout_axis *axis)
{
    if (axis->groups == axis->size) {
        writer_put(out, " 1\n");
        return;
    }
    for (int start = 0, end = 0; start < axis->size; start = end) {
        while (end < axis->size && axis->group_of[end] == axis->group_of[start])
            end++;
        writer_format(out, "%s%d", start ? ", " : " [", end - start);
    }
    writer_put(out, "]\n");
}

static void block_partition_axis(yaml_block *block, const char *key, const slq_layout *layout,
                                 slq_axis which)
{
    const layout_axis axis = written_axis(layout, which);
    writer *out = block->out;
    if (!axis.group_names && is_in_order(&axis)) {
        block_key(block, key);
        put_sizes(out, &axis);
        return;
    }
    const int indent = block_open(block, key).indent;
    for (int group = 0; group < axis.groups; group++) {
        if (axis.group_names)
            put_named_key(out, indent, axis.group_names[group]);
        else
            writer_format(out, "%*s- ", indent, "");
        for (int k = 0, listed = 0; k < axis.size; k++)
            if (axis.group_of[k] == group)
                writer_format(out, "%s%d", listed++ ? ", " : "[", k + 1);
        writer_put(out, "]\n");
    }
}

slq_code slq_model_text(const slq_model *model, char **text, slq_error *error)
{
    const slq_model_data *data = slq_model_get(model);
    const char *as_written = model_get_origin(model)->fixed_text;
    writer out = {0};
    yaml_block block = {.out = &out};
    if (as_written && *as_written) {
        writer_put(&out, as_written);
        writer_put(&out, as_written[strlen(as_written) - 1] == '\n' ? "" : "\n");
        if (model_get_origin(model)->weights_are_set)
            block_weights(&block, model);
    } else {
        block_plant(&block, model);
    }
    yaml_block partition = block_open(&block, "partition");
    block_partition_axis(&partition, "inputs", data->layout, SLQ_INPUTS);
    block_partition_axis(&partition, "states", data->layout, SLQ_STATES);
    if (slq_layout_groups(data->layout, SLQ_OUTPUTS) > 0)
        block_partition_axis(&partition, "outputs", data->layout, SLQ_OUTPUTS);
    block_links(&block, data->layout, true);
    block_controller_kind(&block, data->period, data->feedback, data->order, data->allow_drift);
    block_requirements(&block, &data->require);
    if (data->objective != SLQ_OBJECTIVE_AUTOMATIC)
        block_text(&block, "objective", slq_objective_name(data->objective));
    block_number(&block, "gamma", data->gamma);
    return writer_finish(&out, text, error);
}
