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

static void block_dynamics(yaml_block *block, const slq_model_data *data)
{
    const bool one_B2 = is_shared(data->B2, data->vertices);
    const bool one_A = data->vertices == 1 || (!one_B2 && is_shared(data->A, data->vertices));
    if (one_A)
        block_rows_or_entries(block, "A", data->A[0]);
    if (one_B2)
        block_rows_or_entries(block, "B2", data->B2[0]);
    if (data->vertices == 1)
        return;
    const int indent = block_open(block, "vertices").indent + 2;
    for (int v = 0; v < data->vertices; v++) {
        yaml_block vertex = {block->out, indent, true};
        if (!one_A)
            block_rows_or_entries(&vertex, "A", data->A[v]);
        if (!one_B2)
            block_rows_or_entries(&vertex, "B2", data->B2[v]);
    }
}

static void block_plant(yaml_block *block, const slq_model_data *data)
{
    if (*data->name)
        block_text(block, "name", data->name);
    if (*data->description)
        block_text(block, "description", data->description);
    if (*data->source)
        block_text(block, "source", data->source);
    block_entry_names(block, data->layout);
    block_dynamics(block, data);
    if (!is_scaled_identity(data->B1, 1.0))
        block_rows_or_entries(block, "B1", data->B1);
    block_weight(block, "Q", data->Q);
    block_weight(block, "R", data->R);
    if (count_nonzeros(data->N, false) > 0)
        block_rows_or_entries(block, "N", data->N);
    if (data->objective != SLQ_OBJECTIVE_AUTOMATIC)
        block_text(block, "objective", slq_objective_name(data->objective));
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
    const layout_axis *axis = &layout_get(layout)->axes[which];
    writer *out = block->out;
    if (!axis->group_names && is_in_order(axis)) {
        block_key(block, key);
        put_sizes(out, axis);
        return;
    }
    const int indent = block_open(block, key).indent;
    for (int group = 0; group < axis->groups; group++) {
        const char *name = axis->group_names ? axis->group_names[group] : NULL;
        const bool is_long = name && strlen(name) > LONGEST_SIMPLE_KEY;
        writer_format(out, "%*s%s", indent, "", !name ? "- " : is_long ? "? " : "");
        if (name)
            put_yaml_text(out, name);
        if (is_long)
            writer_format(out, "\n%*s", indent, "");
        writer_put(out, name ? ": " : "");
        put_members(out, layout, which, group, 1);
        writer_put(out, "\n");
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
    } else {
        block_plant(&block, data);
    }
    yaml_block partition = block_open(&block, "partition");
    block_partition_axis(&partition, "inputs", data->layout, SLQ_INPUTS);
    block_partition_axis(&partition, "states", data->layout, SLQ_STATES);
    block_links(&block, data->layout);
    block_requirements(&block, &data->require);
    block_number(&block, "gamma", data->gamma);
    return writer_finish(&out, text, error);
}
