/* The names and the groups of one axis. */
#include "io/characters.h"
#include "io/layout_read.h"
#include "io/number.h"
#include "io/values.h"
#include "model/name_index.h"
#include "model/size_limits.h"

#include <stdio.h>
#include <stdlib.h>

enum { SHARED_NAME = MAX_SIGNALS, NO_GROUP = -1 };

typedef struct {
    reader *in;
    slq_axis axis;
    const char *noun;
    layout_axis *result;
    name_index entries;
    int *group_of;
} grouping;

static bool read_name(reader *in, const node *value, const char *what, const char **name)
{
    if (!read_text(in, value, what, name))
        return false;
    if (value->count == 0)
        return READER_FAIL(in, value->at, "Give it some text.", "%s is empty", what);
    return value->count <= MAX_NAME_BYTES ||
           READER_FAIL(in, value->at, "Shorten it.", "%s is longer than the limit of %d bytes",
                       what, MAX_NAME_BYTES);
}

static bool read_names(grouping *of, const node *given)
{
    reader *in = of->in;
    const int size = of->result->size;
    char key[32], advice[64];
    snprintf(key, sizeof key, "%s_names", of->noun);
    snprintf(advice, sizeof advice, "Give one name for each %s, as in [a, b].", of->noun);
    const bool single = size == 1 && given->kind == NODE_SCALAR;
    if (!single && !expect_list(in, given, key, size, advice))
        return false;
    const char **names = POOL_ARRAY(&in->pool, const char *, size);
    if (!names)
        return reader_no_memory(in);
    of->result->names = names;
    for (int k = 0; k < size; k++) {
        const node *item = single ? given : &given->items[k];
        if (!read_name(in, item, "a name", &names[k]))
            return false;
        const bool shared = name_index_find(&of->entries, names[k]) >= 0;
        if (shared && !reader_note(in, item->at, "Rename one, to tell them apart.",
                                   "two %ss are named '%s'", of->noun, node_excerpt(item).text))
            return false;
        if (!name_index_set(&of->entries, names[k], shared ? SHARED_NAME : k))
            return reader_no_memory(in);
    }
    return true;
}

static bool is_number(const node *value)
{
    double number = 0.0;
    return value->kind == NODE_SCALAR &&
           number_parse(value->text, (size_t)value->count, '.', &number) == NUMBER_FINITE;
}

/* Without names of their own, the entries are x1, x2 ... and u1, u2 ... */
static int entry_named(const grouping *of, const char *name)
{
    if (of->result->names)
        return name_index_find(&of->entries, name);
    if (*name != (of->axis == SLQ_INPUTS ? 'u' : 'x') || !is_digit(name[1]))
        return -1;
    char *end = NULL;
    const long number = strtol(name + 1, &end, 10);
    return *end == '\0' && number <= of->result->size ? (int)number - 1 : -1;
}

/* A bare number is an index; in quotes, it is a name where there is one. */
static bool find_entry(const grouping *of, const node *member, int *entry)
{
    char what[48];
    snprintf(what, sizeof what, "%s %s in the partition", of->axis == SLQ_INPUTS ? "an" : "a",
             of->noun);
    *entry = member->kind == NODE_SCALAR ? entry_named(of, member->text) : -1;
    if (member->kind != NODE_SCALAR || (is_number(member) && (member->plain || *entry < 0))) {
        const bool found = read_integer(of->in, member, what, 1, of->result->size, entry);
        --*entry;
        return found;
    }
    if (*entry >= 0 && *entry != SHARED_NAME)
        return true;
    return READER_FAIL(of->in, member->at,
                       "List indices from 1, or names that stand once in state_names or "
                       "input_names, with commas between them.",
                       "the partition lists '%s', but %s %s has that name",
                       node_excerpt(member).text, *entry < 0 ? "no" : "more than one", of->noun);
}

static bool add_group(const grouping *of, const node *members, int group)
{
    const bool is_list = members->kind == NODE_LIST;
    if (members->count == 0)
        return READER_FAIL(of->in, members->at, "Give it a member, or remove it.",
                           "%s group %d of the partition is empty", of->noun, group + 1);
    for (int k = 0; k < (is_list ? members->count : 1); k++) {
        const node *member = is_list ? &members->items[k] : members;
        int entry = 0;
        if (!find_entry(of, member, &entry))
            return false;
        if (of->group_of[entry] != NO_GROUP)
            return READER_FAIL(of->in, member->at,
                               "List each in one group only. Group sizes are a flat list, as in "
                               "[2, 1].",
                               "the partition lists %s %s twice", of->noun,
                               node_excerpt(member).text);
        of->group_of[entry] = group;
    }
    return true;
}

static bool read_members(const grouping *of, const node *given)
{
    layout_axis *result = of->result;
    const bool named = given->kind == NODE_MAPPING;
    const char **names = named ? POOL_ARRAY(&of->in->pool, const char *, given->count) : NULL;
    if (named && !names)
        return reader_no_memory(of->in);
    for (int k = 0; k < result->size; k++)
        of->group_of[k] = NO_GROUP;
    for (int group = 0; group < given->count; group++)
        if ((named &&
             !read_name(of->in, node_key(given, group), "a group's name", &names[group])) ||
            !add_group(of, named ? node_value(given, group) : &given->items[group], group))
            return false;
    for (int k = 0; k < result->size; k++) {
        const char *name = result->names ? result->names[k] : "";
        if (of->group_of[k] == NO_GROUP)
            return READER_FAIL(of->in, given->at, "Put each into exactly one group.",
                               "the partition does not add up: %s %d%s%s%s is in no group",
                               of->noun, k + 1, *name ? " (" : "",
                               excerpt_of(name, strlen(name)).text, *name ? ")" : "");
    }
    result->groups = given->count;
    result->group_names = names;
    return true;
}

/* One scalar may hold several sizes, as "2,1" and [2 1] do. */
static bool add_sizes(const grouping *of, const node *value, int *sizes, int *count)
{
    static const char between[] = " ,";
    if (value->kind != NODE_SCALAR || value->count == 0)
        return read_integer(of->in, value, "a group's size", 1, MAX_STATES, sizes);
    for (const char *at = value->text + strspn(value->text, between); *at;
         at += strspn(at, between)) {
        node part = *value;
        part.text = at;
        part.count = (int)strcspn(at, between);
        if (*count == of->result->size)
            return READER_FAIL(of->in, value->at, "Give fewer groups.",
                               "the partition does not add up: it has more groups than the %d %s%s",
                               *count, of->noun, plural(*count));
        if (!read_integer(of->in, &part, "a group's size in the partition", 1, MAX_STATES,
                          &sizes[(*count)++]))
            return false;
        at += part.count;
    }
    return true;
}

static bool read_sizes(const grouping *of, const node *given)
{
    const int size = of->result->size;
    const bool is_list = given->kind == NODE_LIST;
    int *sizes = POOL_ARRAY(&of->in->pool, int, size);
    int count = 0;
    if (!sizes)
        return reader_no_memory(of->in);
    for (int k = 0; k < (is_list ? given->count : 1); k++)
        if (!add_sizes(of, is_list ? &given->items[k] : given, sizes, &count))
            return false;
    if (!reader_adopt(of->in, given->at,
                      groups_from_sizes(of->axis, size, sizes, count, !is_list && count == 1,
                                        of->group_of, of->in->error)))
        return false;
    of->result->groups = of->group_of[size - 1] + 1;
    return true;
}

static bool holds_sizes(const grouping *of, const node *given)
{
    for (int k = 0; given->kind == NODE_LIST && k < given->count; k++) {
        const node *item = &given->items[k];
        if (item->kind != NODE_SCALAR || !starts_number(item->text) ||
            (entry_named(of, item->text) >= 0 && !(item->plain && is_number(item))))
            return false;
    }
    return given->kind != NODE_MAPPING;
}

static bool read_partition(grouping *of, const node *given)
{
    layout_axis *result = of->result;
    result->group_of = of->group_of = POOL_ARRAY(&of->in->pool, int, result->size);
    if (!of->group_of)
        return reader_no_memory(of->in);
    if (given && !node_is_null(given))
        return holds_sizes(of, given) ? read_sizes(of, given) : read_members(of, given);
    result->groups = result->size;
    for (int k = 0; k < result->size; k++)
        of->group_of[k] = k;
    return true;
}

bool read_groups(reader *in, const node *names, const node *groups, slq_axis axis,
                 layout_axis *result)
{
    grouping of = {.in = in, .axis = axis, .noun = axis_noun(axis), .result = result};
    const bool done =
        (!names || node_is_null(names) || read_names(&of, names)) && read_partition(&of, groups);
    name_index_release(&of.entries);
    return done;
}
