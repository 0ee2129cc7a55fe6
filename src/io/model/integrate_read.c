/* "integrate: {level: 10, y2: 1}", or a list of names, each with the weight 1. */
#include "io/model/draft.h"
#include "io/yaml/values.h"
#include "model/integrators.h"

#include <stdio.h>
#include <string.h>

static const char ADVICE[] =
    "Name states or outputs with their weights, as in 'integrate: {x1: 10}'.";

/* How many entries of the axis have this name; `found` is the last. */
static int count_named(const layout_parts *parts, slq_axis axis, const char *name,
                       integrated_entry *found)
{
    const layout_axis *entries = &parts->axes[axis];
    int count = 0;
    for (int k = 0; k < entries->size; k++) {
        char made_up[16];
        snprintf(made_up, sizeof made_up, "%c%d", axis_letter(axis), k + 1);
        if (strcmp(entries->names ? entries->names[k] : made_up, name) == 0) {
            *found = (integrated_entry){axis, k, 1.0};
            count++;
        }
    }
    return count;
}

/* Where a state and an output share the name, the one that is fed back is meant. */
static bool find_entry(reader *in, const layout_parts *parts, const node *name,
                       integrated_entry *found)
{
    const slq_axis measured = stored_axis(parts, SLQ_MEASUREMENTS);
    if (name->kind != NODE_SCALAR)
        return READER_FAIL(in, name->at, ADVICE, "integrate lists something that is not a name");
    int count = count_named(parts, measured, name->text, found);
    if (count == 0)
        count = count_named(parts, measured == SLQ_STATES ? SLQ_OUTPUTS : SLQ_STATES, name->text,
                            found);
    return count == 1 || READER_FAIL(in, name->at, ADVICE,
                                     "integrate lists '%s', but %s state or output has that name",
                                     node_excerpt(name).text, count ? "more than one" : "no");
}

static bool read_entry(model_draft *draft, const layout_parts *parts, const node *given, int k)
{
    reader *in = draft->in;
    const bool weighted = given->kind == NODE_MAPPING;
    const node *name = weighted                   ? node_key(given, k)
                       : given->kind == NODE_LIST ? &given->items[k]
                                                  : given;
    integrated_entry entry = {0};
    if (!find_entry(in, parts, name, &entry) ||
        (weighted && !read_number(in, node_value(given, k), "an integral's weight", &entry.weight)))
        return false;
    for (int j = 0; entry.axis == SLQ_OUTPUTS && j < draft->feedthrough.cols; j++)
        if (AT(draft->feedthrough, entry.entry, j) != 0.0)
            return READER_FAIL(in, name->at, "Integrate an output that depends on x alone.",
                               "the integrated output '%s' has feedthrough from u to y",
                               node_excerpt(name).text);
    if (entry.weight <= 0.0)
        return READER_FAIL(in, name->at, "Give a weight above 0, or nothing holds the integral.",
                           "the weight on the integral of '%s' is not positive",
                           node_excerpt(name).text);
    for (int earlier = 0; earlier < k; earlier++)
        if (draft->integrated[earlier].axis == entry.axis &&
            draft->integrated[earlier].entry == entry.entry)
            return READER_FAIL(in, name->at, "List it once.", "integrate lists '%s' twice",
                               node_excerpt(name).text);
    draft->integrated[k] = entry;
    return true;
}

bool read_integrators(model_draft *draft, layout_parts *parts)
{
    reader *in = draft->in;
    const node *given = draft->field[KEY_INTEGRATE];
    if (!given || given->count == 0)
        return true;
    const int count = given->kind == NODE_SCALAR ? 1 : given->count;
    draft->integrated = POOL_ARRAY(&in->pool, integrated_entry, count);
    if (!draft->integrated)
        return reader_no_memory(in);
    for (int k = 0; k < count; k++)
        if (!read_entry(draft, parts, given, k))
            return false;
    return reader_adopt(
        in, given->at,
        integrators_append(&in->pool, draft->integrated, count, &draft->data, parts, in->error));
}
