/* The names and the groups of one axis. */
#include "io/model/layout_read.h"
#include "io/text/characters.h"
#include "io/text/number.h"
#include "io/yaml/values.h"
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
} axis_reader;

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

static bool read_names(axis_reader *axis_in, const node *given)
{
    reader *in = axis_in->in;
    const int size = axis_in->result->size;
    char key[32], advice[64];
    snprintf(key, sizeof key, "%s_names", axis_in->noun);
    snprintf(advice, sizeof advice, "Give one name for each %s, as in [a, b].", axis_in->noun);
    const bool single = size == 1 && given->kind == NODE_SCALAR;
    if (!single && !expect_list(in, given, key, size, advice))
        return false;
    const char **names = POOL_ARRAY(&in->pool, const char *, size);
    if (!names)
        return reader_no_memory(in);
    axis_in->result->names = names;
    for (int k = 0; k < size; k++) {
        const node *item = single ? given : &given->items[k];
        if (!read_name(in, item, "a name", &names[k]))
            return false;
        const bool shared = name_index_find(&axis_in->entries, names[k]) >= 0;
        if (shared &&
            !reader_note(in, item->at, "Rename one, to tell them apart.", "two %ss are named '%s'",
                         axis_in->noun, node_excerpt(item).text))
            return false;
        if (!name_index_set(&axis_in->entries, names[k], shared ? SHARED_NAME : k))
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
static int entry_named(const axis_reader *axis_in, const char *name)
{
    if (axis_in->result->names)
        return name_index_find(&axis_in->entries, name);
    if (*name != axis_letter(axis_in->axis) || !is_digit(name[1]))
        return -1;
    char *end = NULL;
    const long number = strtol(name + 1, &end, 10);
    return *end == '\0' && number <= axis_in->result->size ? (int)number - 1 : -1;
}

/* A bare number is an index; in quotes, it is a name where there is one. */
static bool find_entry(const axis_reader *axis_in, const node *member, int *entry)
{
    char what[48];
    snprintf(what, sizeof what, "%s %s in the partition", axis_in->axis == SLQ_STATES ? "a" : "an",
             axis_in->noun);
    *entry = member->kind == NODE_SCALAR ? entry_named(axis_in, member->text) : -1;
    if (member->kind != NODE_SCALAR || (is_number(member) && (member->plain || *entry < 0))) {
        const bool found = read_integer(axis_in->in, member, what, 1, axis_in->result->size, entry);
        --*entry;
        return found;
    }
    if (*entry >= 0 && *entry != SHARED_NAME)
        return true;
    return READER_FAIL(axis_in->in, member->at,
                       "List indices from 1, or names that stand once in state_names, "
                       "input_names or output_names, with commas between them.",
                       "the partition lists '%s', but %s %s has that name",
                       node_excerpt(member).text, *entry < 0 ? "no" : "more than one",
                       axis_in->noun);
}

static bool add_group(const axis_reader *axis_in, const node *members, int group)
{
    const bool is_list = members->kind == NODE_LIST;
    if (members->count == 0)
        return READER_FAIL(axis_in->in, members->at, "Give it a member, or remove it.",
                           "%s group %d of the partition is empty", axis_in->noun, group + 1);
    for (int k = 0; k < (is_list ? members->count : 1); k++) {
        const node *member = is_list ? &members->items[k] : members;
        int entry = 0;
        if (!find_entry(axis_in, member, &entry))
            return false;
        if (axis_in->group_of[entry] != NO_GROUP)
            return READER_FAIL(axis_in->in, member->at,
                               "List each in one group only. Group sizes are a flat list, as in "
                               "[2, 1].",
                               "the partition lists %s %s twice", axis_in->noun,
                               node_excerpt(member).text);
        axis_in->group_of[entry] = group;
    }
    return true;
}

static bool read_members(const axis_reader *axis_in, const node *given)
{
    layout_axis *result = axis_in->result;
    const bool named = given->kind == NODE_MAPPING;
    const char **names = named ? POOL_ARRAY(&axis_in->in->pool, const char *, given->count) : NULL;
    if (named && !names)
        return reader_no_memory(axis_in->in);
    for (int k = 0; k < result->size; k++)
        axis_in->group_of[k] = NO_GROUP;
    for (int group = 0; group < given->count; group++)
        if ((named &&
             !read_name(axis_in->in, node_key(given, group), "a group's name", &names[group])) ||
            !add_group(axis_in, named ? node_value(given, group) : &given->items[group], group))
            return false;
    for (int k = 0; k < result->size; k++) {
        const char *name = result->names ? result->names[k] : "";
        if (axis_in->group_of[k] == NO_GROUP)
            return READER_FAIL(axis_in->in, given->at, "Put each into exactly one group.",
                               "the partition does not add up: %s %d%s%s%s is in no group",
                               axis_in->noun, k + 1, *name ? " (" : "",
                               excerpt_of(name, strlen(name)).text, *name ? ")" : "");
    }
    result->groups = given->count;
    result->group_names = names;
    return true;
}

/* One scalar may hold several sizes, as "2,1" and [2 1] do. */
static bool add_sizes(const axis_reader *axis_in, const node *value, int *sizes, int *count)
{
    static const char between[] = " ,";
    if (value->kind != NODE_SCALAR || value->count == 0)
        return read_integer(axis_in->in, value, "a group's size", 1, MAX_STATES, sizes);
    for (const char *at = value->text + strspn(value->text, between); *at;
         at += strspn(at, between)) {
        node part = *value;
        part.text = at;
        part.count = (int)strcspn(at, between);
        if (*count == axis_in->result->size)
            return READER_FAIL(axis_in->in, value->at, "Give fewer groups.",
                               "the partition does not add up: it has more groups than the %d %s%s",
                               *count, axis_in->noun, plural(*count));
        if (!read_integer(axis_in->in, &part, "a group's size in the partition", 1, MAX_STATES,
                          &sizes[(*count)++]))
            return false;
        at += part.count;
    }
    return true;
}

static bool read_sizes(const axis_reader *axis_in, const node *given)
{
    const int size = axis_in->result->size;
    const bool is_list = given->kind == NODE_LIST;
    int *sizes = POOL_ARRAY(&axis_in->in->pool, int, size);
    int count = 0;
    if (!sizes)
        return reader_no_memory(axis_in->in);
    for (int k = 0; k < (is_list ? given->count : 1); k++)
        if (!add_sizes(axis_in, is_list ? &given->items[k] : given, sizes, &count))
            return false;
    if (!reader_adopt(axis_in->in, given->at,
                      groups_from_sizes(axis_in->axis, size, sizes, count, !is_list && count == 1,
                                        axis_in->group_of, axis_in->in->error)))
        return false;
    axis_in->result->groups = axis_in->group_of[size - 1] + 1;
    return true;
}

static bool holds_sizes(const axis_reader *axis_in, const node *given)
{
    for (int k = 0; given->kind == NODE_LIST && k < given->count; k++) {
        const node *item = &given->items[k];
        if (item->kind != NODE_SCALAR || !starts_number(item->text) ||
            (entry_named(axis_in, item->text) >= 0 && !(item->plain && is_number(item))))
            return false;
    }
    return given->kind != NODE_MAPPING;
}

static bool read_partition(axis_reader *axis_in, const node *given)
{
    layout_axis *result = axis_in->result;
    result->group_of = axis_in->group_of = POOL_ARRAY(&axis_in->in->pool, int, result->size);
    if (!axis_in->group_of)
        return reader_no_memory(axis_in->in);
    if (given && !node_is_null(given))
        return holds_sizes(axis_in, given) ? read_sizes(axis_in, given)
                                           : read_members(axis_in, given);
    result->groups = result->size;
    for (int k = 0; k < result->size; k++)
        axis_in->group_of[k] = k;
    return true;
}

bool read_groups(reader *in, const node *names, const node *groups, slq_axis axis,
                 layout_axis *result)
{
    axis_reader axis_in = {.in = in, .axis = axis, .noun = axis_noun(axis), .result = result};
    const bool done = (!names || node_is_null(names) || read_names(&axis_in, names)) &&
                      read_partition(&axis_in, groups);
    name_index_release(&axis_in.entries);
    return done;
}
