#include "io/write/yaml_values.h"

#include "model/layout.h"
#include "model/requirements.h"

#include <math.h>
#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

static bool is_reserved_word(const char *text)
{
    static const char *const words[] = {"y",     "n",    "yes",  "no",  "on",  "off",     "true",
                                        "false", "null", "none", "nan", "inf", "infinity"};
    char lower[16] = "";
    for (size_t k = 0; text[k] && k < sizeof lower - 1; k++)
        lower[k] = (char)(text[k] | 0x20);
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (strcmp(lower, words[k]) == 0)
            return true;
    return false;
}

void put_quoted_text(writer *out, const char *text)
{
    writer_put(out, "\"");
    while (*text) {
        const uint32_t character = take_character(&text);
        if (character == '"' || character == '\\')
            writer_format(out, "\\%c", (char)character);
        else if (character == '\n')
            writer_put(out, "\\n");
        else if (is_hidden_character(character))
            writer_format(out, "\\u%04X", character);
        else
            writer_character(out, character);
    }
    writer_put(out, "\"");
}

void put_yaml_text(writer *out, const char *text)
{
    const size_t length = strlen(text);
    if (strspn(text, LETTERS) > 0 && strspn(text, LETTERS "0123456789 _-./()=+") == length &&
        text[length - 1] != ' ' && !is_reserved_word(text))
        writer_put(out, text);
    else
        put_quoted_text(out, text);
}

void put_members(writer *out, const slq_layout *layout, slq_axis axis, int group, int first)
{
    const char *before = "[";
    for (int k = 0; k < slq_layout_size(layout, axis); k++)
        if (slq_layout_group_of(layout, axis, k) == group) {
            writer_format(out, "%s%d", before, k + first);
            before = ", ";
        }
    writer_put(out, "]");
}

void block_key(yaml_block *block, const char *key)
{
    writer_format(block->out, "%*s%s:", block->indent, block->opens_item ? "- " : "", key);
    block->opens_item = false;
}

yaml_block block_open(yaml_block *block, const char *key)
{
    block_key(block, key);
    writer_put(block->out, "\n");
    return (yaml_block){block->out, block->indent + 2, false};
}

void block_text(yaml_block *block, const char *key, const char *text)
{
    block_key(block, key);
    writer_put(block->out, " ");
    put_yaml_text(block->out, text);
    writer_put(block->out, "\n");
}

void block_number(yaml_block *block, const char *key, double value)
{
    if (isnan(value))
        return;
    block_key(block, key);
    writer_put(block->out, " ");
    writer_number(block->out, value);
    writer_put(block->out, "\n");
}

void block_list(yaml_block *block, const char *key, slq_matrix column)
{
    if (!column.data)
        return;
    block_key(block, key);
    for (int k = 0; k < column.rows; k++) {
        writer_put(block->out, k ? ", " : " [");
        writer_number(block->out, slq_entry(column, k, 0));
    }
    writer_put(block->out, "]\n");
}

void block_names(yaml_block *block, const char *key, const char *const *names, int count)
{
    if (!names)
        return;
    block_key(block, key);
    for (int k = 0; k < count; k++) {
        writer_put(block->out, k ? ", " : " [");
        put_yaml_text(block->out, names[k]);
    }
    writer_put(block->out, "]\n");
}

static void put_cell(const yaml_block *rows, int col, int cols, double value)
{
    if (col == 0)
        writer_format(rows->out, "%*s- [", rows->indent, "");
    writer_number(rows->out, value);
    writer_put(rows->out, col + 1 < cols ? ", " : "]\n");
}

void block_matrix(yaml_block *block, const char *key, slq_matrix value)
{
    if (!value.data)
        return;
    const yaml_block rows = block_open(block, key);
    for (int i = 0; i < value.rows; i++)
        for (int j = 0; j < value.cols; j++)
            put_cell(&rows, j, value.cols, slq_entry(value, i, j));
}

void block_delays(yaml_block *block, const slq_layout *layout)
{
    const yaml_block rows = block_open(block, "delay");
    const int cols = slq_layout_groups(layout, SLQ_MEASUREMENTS);
    for (int i = 0; i < slq_layout_groups(layout, SLQ_INPUTS); i++)
        for (int j = 0; j < cols; j++)
            put_cell(&rows, j, cols, slq_layout_delay(layout, i, j));
}

static void block_rule(yaml_block *links, const char *key, const slq_layout *layout,
                       slq_link_rule rule)
{
    if (!layout_has_rule(layout, rule))
        return;
    block_key(links, key);
    const char *before = " [";
    for (int i = 0; i < slq_layout_groups(layout, SLQ_INPUTS); i++)
        for (int j = 0; j < slq_layout_groups(layout, SLQ_MEASUREMENTS); j++)
            if (slq_layout_rule(layout, i, j) == rule) {
                writer_format(links->out, "%s[%d, %d]", before, i + 1, j + 1);
                before = ", ";
            }
    writer_put(links->out, "]\n");
}

void block_links(yaml_block *block, const slq_layout *layout, bool with_delays)
{
    const layout_parts *parts = layout_get(layout);
    const bool priced = parts->prices.data != NULL;
    const bool delayed = with_delays && (parts->delays.data || parts->link_delay > 0);
    if (!priced && !delayed && !layout_has_rule(layout, SLQ_LINK_PINNED) &&
        !layout_has_rule(layout, SLQ_LINK_FORBIDDEN))
        return;
    yaml_block links = block_open(block, "links");
    if (priced) {
        const yaml_block rows = block_open(&links, "cost");
        const int cols = slq_layout_groups(layout, SLQ_MEASUREMENTS);
        for (int i = 0; i < slq_layout_groups(layout, SLQ_INPUTS); i++)
            for (int j = 0; j < cols; j++)
                put_cell(&rows, j, cols, slq_layout_price(layout, i, j));
    }
    block_rule(&links, "pin", layout, SLQ_LINK_PINNED);
    block_rule(&links, "forbid", layout, SLQ_LINK_FORBIDDEN);
    if (delayed && parts->delays.data)
        block_delays(&links, layout);
    else if (delayed)
        block_number(&links, "delay", parts->link_delay);
}

void block_requirements(yaml_block *block, const slq_requirements *require)
{
    if (!slq_requirements_any(require))
        return;
    yaml_block limits = block_open(block, "require");
    for (requirement_kind kind = 0; kind < REQUIRE_MAX_INPUT_RMS; kind++)
        block_number(&limits, REQUIREMENT_KEYS[kind], requirement_get(require, kind));
    const char *key = REQUIREMENT_KEYS[REQUIRE_MAX_INPUT_RMS];
    if (require->max_input_rms.rows == 1)
        block_number(&limits, key, slq_requirements_input_rms(require, 0));
    else
        block_list(&limits, key, require->max_input_rms);
}

void block_controller_kind(yaml_block *block, double period, slq_feedback feedback, int order,
                           bool allow_drift)
{
    if (period > 0.0)
        block_number(block, "period", period);
    if (feedback == SLQ_FEEDBACK_OUTPUT)
        block_text(block, "feedback", "output");
    if (order > 0)
        block_number(block, "order", order);
    if (allow_drift) {
        block_key(block, "allow_drift");
        writer_put(block->out, " true\n");
    }
}
