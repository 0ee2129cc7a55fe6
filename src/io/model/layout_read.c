#include "io/model/layout_read.h"

#include "io/matrix/matrix_read.h"
#include "io/text/number.h"
#include "io/yaml/values.h"
#include "model/name_index.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    reader *in;
    const layout_axis *axes;
    name_index groups[2]; /* by their names */
    unsigned char *rules;
} link_reader;

static bool read_prices(reader *in, const node *given, layout_parts *parts)
{
    const int rows = parts->axes[SLQ_INPUTS].groups, cols = parts->axes[SLQ_STATES].groups;
    char reason[96];
    snprintf(reason, sizeof reason, "the partition has %d input group%s and %d state group%s", rows,
             plural(rows), cols, plural(cols));
    if (!read_sized_matrix(in, given, "cost", rows, cols, reason, &parts->prices))
        return false;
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
        return READER_FAIL(
            links->in, given->at, "Give a group's number, from 1, or its name in the partition.",
            "%s is '%s', but no such group has that name", what, node_excerpt(given).text);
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
            !find_group(links, &link->items[1], SLQ_STATES, &col))
            return false;
        unsigned char *slot = &links->rules[row + col * links->axes[SLQ_INPUTS].groups];
        if (*slot != SLQ_LINK_FREE && *slot != rule)
            return READER_FAIL(links->in, link->at, "Remove it from 'pin' or from 'forbid'.",
                               "link (%d, %d) is both pinned and forbidden", row + 1, col + 1);
        *slot = (unsigned char)rule;
    }
    return true;
}

static bool index_groups(link_reader *links)
{
    for (slq_axis a = SLQ_INPUTS; a <= SLQ_STATES; a++) {
        const layout_axis *axis = &links->axes[a];
        for (int k = 0; axis->group_names && k < axis->groups; k++)
            if (!name_index_set(&links->groups[a], axis->group_names[k], k))
                return reader_no_memory(links->in);
    }
    return true;
}

bool read_links(reader *in, const node *links, layout_parts *parts)
{
    enum { COST, PIN, FORBID, FIELDS };
    static const char *const keys[] = {"cost", "pin", "forbid"};
    const node *field[FIELDS];
    if (!links || node_is_null(links))
        return true;
    if (!read_fields(in, links, "links", keys, FIELDS, field) ||
        (field[COST] && !node_is_null(field[COST]) && !read_prices(in, field[COST], parts)))
        return false;
    link_reader state = {.in = in, .axes = parts->axes};
    parts->rules = state.rules = POOL_ARRAY(
        &in->pool, unsigned char, parts->axes[SLQ_INPUTS].groups * parts->axes[SLQ_STATES].groups);
    if (!state.rules)
        return reader_no_memory(in);
    const bool done = index_groups(&state) &&
                      read_rules(&state, field[PIN], keys[PIN], SLQ_LINK_PINNED) &&
                      read_rules(&state, field[FORBID], keys[FORBID], SLQ_LINK_FORBIDDEN);
    name_index_release(&state.groups[SLQ_INPUTS]);
    name_index_release(&state.groups[SLQ_STATES]);
    return done;
}

bool read_layout(reader *in, const layout_nodes *nodes, int inputs, int states, layout_parts *parts)
{
    static const char *const keys[] = {[SLQ_INPUTS] = "inputs", [SLQ_STATES] = "states"};
    const node *groups[2] = {NULL, NULL};
    *parts = (layout_parts){.axes = {{.size = inputs}, {.size = states}}};
    if (nodes->partition && !node_is_null(nodes->partition) &&
        !read_fields(in, nodes->partition, "the partition", keys, 2, groups))
        return false;
    for (slq_axis a = SLQ_INPUTS; a <= SLQ_STATES; a++)
        if (!read_groups(in, nodes->names[a], groups[a], a, &parts->axes[a]))
            return false;
    return read_links(in, nodes->links, parts);
}
