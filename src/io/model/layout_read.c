#include "io/model/layout_read.h"

#include "io/matrix/matrix_read.h"
#include "io/text/number.h"
#include "io/yaml/values.h"
#include "model/name_index.h"
#include "model/size_limits.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    reader *in;
    const layout_axis *axes;
    name_index groups[AXIS_KINDS]; /* by their names */
    slq_axis measured;
    unsigned char *rules;
} link_reader;

/* A number for each block. */
static bool fit_blocks(reader *in, written_matrix *given, const layout_parts *parts)
{
    const slq_axis measured = stored_axis(parts, SLQ_MEASUREMENTS);
    const int rows = parts->axes[SLQ_INPUTS].groups, cols = parts->axes[measured].groups;
    char reason[96];
    snprintf(reason, sizeof reason, "the partition has %d input group%s and %d %s group%s", rows,
             plural(rows), cols, axis_noun(measured), plural(cols));
    return fit_matrix(in, given, rows, cols, reason);
}

bool read_delays(reader *in, const node *given, layout_parts *parts)
{
    written_matrix delays;
    if (!given || node_is_null(given))
        return true;
    if (!read_matrix(in, given, "delay", &delays) ||
        (delays.form != FORM_NUMBER && !fit_blocks(in, &delays, parts)))
        return false;
    for (int j = 0; j < delays.values.cols; j++)
        for (int i = 0; i < delays.values.rows; i++) {
            const double delay = AT(delays.values, i, j);
            if (delay < 0.0 || delay > MAX_DELAY || delay != floor(delay))
                return READER_FAIL(in, given->at, "Divide the time by the period, and round up.",
                                   "a delay is not a whole number of samples from 0 to %d",
                                   MAX_DELAY);
        }
    if (delays.form == FORM_NUMBER)
        parts->link_delay = (int)delays.values.data[0];
    else
        parts->delays = delays.values;
    return true;
}

static bool read_prices(reader *in, const node *given, layout_parts *parts)
{
    written_matrix prices;
    if (!read_matrix(in, given, "cost", &prices) || !fit_blocks(in, &prices, parts))
        return false;
    parts->prices = prices.values;
    const int rows = prices.values.rows, cols = prices.values.cols;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < cols; j++)
            if (AT(parts->prices, i, j) < 0.0)
                return READER_FAIL(in, given->at, "Give 0 for a link that is free.",
                                   "the cost of link (%d, %d) is negative", i + 1, j + 1);
    return isfinite(matrix_norm(parts->prices) * rows * cols) ||
           READER_FAIL(in, given->at, "List links that must not be used under 'forbid'.",
                       "the costs of the links are too large to be added up");
}

static bool find_group(const link_reader *links, const node *given, slq_axis axis, int *group)
{
    const bool is_name =
        given->kind == NODE_SCALAR && !(given->plain && starts_number(given->text));
    *group = is_name ? name_index_find(&links->groups[axis], given->text) : -1;
    if (*group >= 0)
        return true;
    char what[48];
    snprintf(what, sizeof what, "the %s group of a link", axis_noun(axis));
    if (is_name && !starts_number(given->text))
        return READER_FAIL(links->in, given->at,
                           "Give a group's number, from 1, its name in the partition, or the name "
                           "of its only member.",
                           "%s is '%s', but no such group has that name", what,
                           node_excerpt(given).text);
    const bool found = read_integer(links->in, given, what, 1, links->axes[axis].groups, group);
    --*group;
    return found;
}

static bool read_rules(const link_reader *links, const node *given, const char *key,
                       slq_link_rule rule)
{
    static const char advice[] = "Write each link as [input group, state group], in a list.";
    if (!given || node_is_null(given))
        return true;
    if (!expect_list(links->in, given, key, -1, advice))
        return false;
    const bool single = given->items[0].kind == NODE_SCALAR;
    for (int k = 0; k < (single ? 1 : given->count); k++) {
        const node *link = single ? given : &given->items[k];
        int row = 0, col = 0;
        if (!expect_list(links->in, link, "a link", 2, advice) ||
            !find_group(links, &link->items[0], SLQ_INPUTS, &row) ||
            !find_group(links, &link->items[1], links->measured, &col))
            return false;
        unsigned char *slot = &links->rules[row + col * links->axes[SLQ_INPUTS].groups];
        if (*slot != SLQ_LINK_FREE && *slot != rule)
            return READER_FAIL(links->in, link->at, "Remove it from 'pin' or from 'forbid'.",
                               "link (%d, %d) is both pinned and forbidden", row + 1, col + 1);
        *slot = (unsigned char)rule;
    }
    return true;
}

/* An entry's name serves for a group that it has to itself, unless a group has that name. */
static bool index_lone_members(link_reader *links, slq_axis which)
{
    enum { NAME_SIZE = 16 };
    const layout_axis *axis = &links->axes[which];
    int *sizes = POOL_ARRAY(&links->in->pool, int, axis->size + 1);
    char *made_up = pool_take(&links->in->pool, (size_t)axis->size + 1, NAME_SIZE);
    if (!sizes || !made_up)
        return reader_no_memory(links->in);
    for (int k = 0; k < axis->size; k++)
        sizes[axis->group_of ? axis->group_of[k] : k]++;
    for (int k = 0; k < axis->size; k++, made_up += NAME_SIZE) {
        const int group = axis->group_of ? axis->group_of[k] : k;
        snprintf(made_up, NAME_SIZE, "%c%d", axis_letter(which), k + 1);
        if (sizes[group] == 1 &&
            !name_index_set(&links->groups[which], axis->names ? axis->names[k] : made_up, group))
            return reader_no_memory(links->in);
    }
    return true;
}

static bool index_groups(link_reader *links)
{
    for (slq_axis a = SLQ_INPUTS; a <= SLQ_OUTPUTS; a++) {
        const layout_axis *axis = &links->axes[a];
        if (!index_lone_members(links, a))
            return false;
        for (int k = 0; axis->group_names && k < axis->groups; k++)
            if (!name_index_set(&links->groups[a], axis->group_names[k], k))
                return reader_no_memory(links->in);
    }
    return true;
}

bool read_links(reader *in, const node *links, layout_parts *parts)
{
    enum { COST, PIN, FORBID, DELAY, FIELDS };
    static const char *const keys[] = {"cost", "pin", "forbid", "delay"};
    const node *field[FIELDS];
    if (!links || node_is_null(links))
        return true;
    if (!read_fields(in, links, "links", keys, FIELDS, field) ||
        !read_delays(in, field[DELAY], parts) ||
        (field[COST] && !node_is_null(field[COST]) && !read_prices(in, field[COST], parts)))
        return false;
    link_reader state = {
        .in = in, .axes = parts->axes, .measured = stored_axis(parts, SLQ_MEASUREMENTS)};
    parts->rules = state.rules =
        POOL_ARRAY(&in->pool, unsigned char,
                   parts->axes[SLQ_INPUTS].groups * parts->axes[state.measured].groups);
    if (!state.rules)
        return reader_no_memory(in);
    const bool done = index_groups(&state) &&
                      read_rules(&state, field[PIN], keys[PIN], SLQ_LINK_PINNED) &&
                      read_rules(&state, field[FORBID], keys[FORBID], SLQ_LINK_FORBIDDEN);
    for (slq_axis a = SLQ_INPUTS; a <= SLQ_OUTPUTS; a++)
        name_index_release(&state.groups[a]);
    return done;
}

bool read_layout(reader *in, const layout_nodes *nodes, layout_parts *parts)
{
    static const char *const keys[AXIS_KINDS] = {"inputs", "states", "outputs"};
    const node *groups[AXIS_KINDS] = {NULL};
    if (nodes->partition && !node_is_null(nodes->partition) &&
        !read_fields(in, nodes->partition, "the partition", keys, AXIS_KINDS, groups))
        return false;
    for (slq_axis a = SLQ_INPUTS; a <= SLQ_OUTPUTS; a++) {
        const node *given = groups[a] ? groups[a] : nodes->names[a];
        if (parts->axes[a].size > 0 &&
            !read_groups(in, nodes->names[a], groups[a], a, &parts->axes[a]))
            return false;
        if (parts->axes[a].size == 0 && given &&
            !reader_note(in, node_key_of(given)->at, "Give the measurement y = C2 x as 'C2'.",
                         "'%s' is ignored, because there are no %s", node_key_of(given)->text,
                         keys[a]))
            return false;
    }
    return read_links(in, nodes->links, parts);
}
