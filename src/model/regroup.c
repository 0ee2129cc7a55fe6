/* Cutting a layout into other groups, which inherit its names and links. */
#include "base/error.h"
#include "model/layout.h"
#include "model/size_limits.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static slq_code count_groups(memory_pool *scratch, slq_axis axis, layout_axis *fresh,
                             slq_error *error)
{
    bool *used = POOL_ARRAY(scratch, bool, fresh->size);
    if (!used)
        return error_no_memory(error);
    const char *advice = "Number the groups without a gap.";
    fresh->groups = 0;
    for (int k = 0; k < fresh->size; k++) {
        const int group = fresh->group_of[k];
        if (group < 0 || group >= fresh->size)
            return error_set(error, SLQ_ERROR_ARGUMENT, advice, "%s %d is in no possible group",
                             axis_noun(axis), k + 1);
        used[group] = true;
        if (group >= fresh->groups)
            fresh->groups = group + 1;
    }
    for (int group = 0; group < fresh->groups; group++)
        if (!used[group])
            return error_set(error, SLQ_ERROR_ARGUMENT, advice, "%s group %d is empty",
                             axis_noun(axis), group + 1);
    return SLQ_OK;
}

/* The new group that holds most members of an old one. `votes` is workspace. */
static int heir_of(int group, const layout_axis *old, const layout_axis *fresh, int *votes)
{
    memset(votes, 0, (size_t)fresh->groups * sizeof *votes);
    int heir = 0;
    for (int k = 0; k < old->size; k++)
        if (old->group_of[k] == group && ++votes[fresh->group_of[k]] > votes[heir])
            heir = fresh->group_of[k];
    return heir;
}

static bool is_taken(const char *const *names, int count, const char *name)
{
    for (int k = 0; k < count; k++)
        if (names[k] && strcmp(names[k], name) == 0)
            return true;
    return false;
}

/* `stem`, or else the first of "stem.2", "stem.3" ... that no group has. */
static const char *unused_name(memory_pool *scratch, const char *const *names, int count,
                               const char *stem)
{
    enum { SUFFIX = 16 };
    char name[MAX_NAME_BYTES + 1];
    snprintf(name, sizeof name, "%s", stem);
    const bool fits = strlen(stem) + SUFFIX < sizeof name;
    for (int number = 2; is_taken(names, count, name); number++)
        snprintf(name, sizeof name, "%s.%d", fits ? stem : "group", number);
    return pool_text(scratch, name);
}

/* Whether the new group has all of the old one's members. */
static bool holds_whole(int heir, int group, const layout_axis *old, const layout_axis *fresh)
{
    for (int k = 0; k < old->size; k++)
        if (old->group_of[k] == group && fresh->group_of[k] != heir)
            return false;
    return true;
}

/* Whether some group would get a joined name, such as "a+b", for only a part of a or b. */
static bool joins_parts(const layout_axis *old, const layout_axis *fresh, int *votes)
{
    for (int group = 0; group < old->groups; group++) {
        const int heir = heir_of(group, old, fresh, votes);
        for (int other = 0; other < old->groups && !holds_whole(heir, group, old, fresh); other++)
            if (other != group && heir_of(other, old, fresh, votes) == heir)
                return true;
    }
    return false;
}

/* A name follows most of its members. Merged groups join theirs, and a part that was split off
 * is numbered. Where that would mislead, NULL has the groups named by their members. */
static const char *const *inherit_names(memory_pool *scratch, const layout_axis *old,
                                        const layout_axis *fresh)
{
    const char **names = POOL_ARRAY(scratch, const char *, fresh->groups);
    int *votes = POOL_ARRAY(scratch, int, fresh->groups);
    if (scratch->failed || joins_parts(old, fresh, votes))
        return NULL;
    for (int group = 0; group < old->groups && !scratch->failed; group++) {
        const char **name = &names[heir_of(group, old, fresh, votes)];
        char joined[MAX_NAME_BYTES + 1];
        if (snprintf(joined, sizeof joined, "%s%s%s", *name ? *name : "", *name ? "+" : "",
                     old->group_names[group]) <= MAX_NAME_BYTES)
            *name = unused_name(scratch, names, fresh->groups, joined);
    }
    for (int k = 0; k < old->size && !scratch->failed; k++)
        if (!names[fresh->group_of[k]])
            names[fresh->group_of[k]] =
                unused_name(scratch, names, fresh->groups, old->group_names[old->group_of[k]]);
    return names;
}

static slq_code refuse_clash(const slq_layout *layout, int row, int col, slq_error *error)
{
    const bool pinned = slq_layout_rule(layout, row, col) == SLQ_LINK_PINNED;
    error_set(error, SLQ_ERROR_ARGUMENT, NULL,
              "this partition merges the %s link [%d, %d] (%s reads %s) with a %s one",
              pinned ? "pinned" : "forbidden", row + 1, col + 1,
              slq_layout_group_name(layout, SLQ_INPUTS, row),
              slq_layout_group_name(layout, SLQ_MEASUREMENTS, col),
              pinned ? "forbidden" : "pinned");
    error_advise(error, "Keep those groups apart, or free the link [%d, %d].", row + 1, col + 1);
    return SLQ_ERROR_ARGUMENT;
}

/* One pin or ban covers the whole of each new block that it touches. */
static slq_code inherit_rules(memory_pool *scratch, const slq_layout *layout, layout_parts *fresh,
                              slq_error *error)
{
    const layout_axis *inputs = &fresh->axes[SLQ_INPUTS],
                      *columns = parts_axis(fresh, SLQ_MEASUREMENTS);
    unsigned char *rules = POOL_ARRAY(scratch, unsigned char, inputs->groups * columns->groups);
    if (scratch->failed)
        return error_no_memory(error);
    for (int j = 0; j < columns->size; j++)
        for (int i = 0; i < inputs->size; i++) {
            const int row = slq_layout_group_of(layout, SLQ_INPUTS, i);
            const int col = slq_layout_group_of(layout, SLQ_MEASUREMENTS, j);
            const slq_link_rule rule = slq_layout_rule(layout, row, col);
            unsigned char *target =
                &rules[inputs->group_of[i] + columns->group_of[j] * inputs->groups];
            if (rule == SLQ_LINK_FREE)
                continue;
            if (*target != SLQ_LINK_FREE && *target != rule)
                return refuse_clash(layout, row, col, error);
            *target = (unsigned char)rule;
        }
    fresh->rules = rules;
    return SLQ_OK;
}

/* A copy of the groups, in which each integrator has joined what it integrates. */
static const int *with_integrators(memory_pool *scratch, const layout_axis *axis,
                                   const int *group_of)
{
    int *joined = POOL_ARRAY(scratch, int, axis->size);
    const int own = axis->follows ? axis->size - axis->integrators : axis->size;
    for (int k = 0; joined && k < axis->size; k++)
        joined[k] = group_of[k < own ? k : axis->follows[k - own]];
    return joined;
}

slq_code slq_layout_regroup(slq_layout *layout, slq_axis axis, const int *group_of,
                            slq_error *error)
{
    memory_pool scratch = {0};
    layout_parts parts = *layout_get(layout);
    axis = stored_axis(&parts, axis);
    const layout_axis old = parts.axes[axis];
    layout_axis *fresh = &parts.axes[axis];
    fresh->group_of = with_integrators(&scratch, &old, group_of);
    slq_code code =
        scratch.failed ? error_no_memory(error) : count_groups(&scratch, axis, fresh, error);
    if (code == SLQ_OK && old.group_names)
        fresh->group_names = inherit_names(&scratch, &old, fresh);
    if (code == SLQ_OK)
        code = inherit_rules(&scratch, layout, &parts, error);
    if (code == SLQ_OK)
        code = layout_assign(layout, &parts, error);
    pool_release(&scratch);
    return code;
}

slq_code groups_from_sizes(slq_axis axis, int size, const int *sizes, int count, bool repeat,
                           int *group_of, slq_error *error)
{
    const char *noun = axis_noun(axis);
    long long total = 0;
    for (int k = 0; k < count; k++) {
        if (sizes[k] < 1)
            return error_set(error, SLQ_ERROR_ARGUMENT, "Give each group a size of at least 1.",
                             "%s group %d of the partition has size %d", noun, k + 1, sizes[k]);
        total += sizes[k];
    }
    if (repeat ? size % sizes[0] != 0 : total != size) {
        if (repeat)
            error_set(error, SLQ_ERROR_ARGUMENT, NULL,
                      "the partition does not add up: groups of %d do not divide the %d %ss",
                      sizes[0], size, noun);
        else
            error_set(error, SLQ_ERROR_ARGUMENT, NULL,
                      "the partition's %s groups add up to %lld, but the plant has %d %s%s", noun,
                      total, size, noun, size == 1 ? "" : "s");
        error_advise(error, "Give group sizes whose sum is %d.", size);
        return SLQ_ERROR_ARGUMENT;
    }
    for (int entry = 0, group = 0; entry < size; group++)
        for (int k = 0; k < sizes[repeat ? 0 : group]; k++)
            group_of[entry++] = group;
    return SLQ_OK;
}

/* The number of sizes, or 0 where the text is not a list of them. */
static int parse_sizes(const char *text, int *sizes)
{
    int count = 0;
    for (text += strspn(text, " ["); strspn(text, " ]") < strlen(text); count++) {
        const size_t digits = strspn(text, "0123456789");
        if (digits == 0 || digits > 9)
            return 0;
        sizes[count] = (int)strtol(text, NULL, 10);
        text += digits + strspn(text + digits, " ");
        if (*text == ',')
            text += 1 + strspn(text + 1, " ");
    }
    return count;
}

slq_code slq_layout_set_sizes(slq_layout *layout, slq_axis axis, const char *sizes,
                              slq_error *error)
{
    memory_pool scratch = {0};
    axis = stored_axis(layout_get(layout), axis);
    const layout_axis *entries = &layout_get(layout)->axes[axis];
    const int size = entries->size - (entries->follows ? entries->integrators : 0);
    if (size == 0)
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "Give the model its measurement y = C2 x as 'C2'.",
                         "the model has no %ss to group", axis_noun(axis));
    int *parsed = POOL_ARRAY(&scratch, int, strlen(sizes) / 2 + 1);
    int *group_of = POOL_ARRAY(&scratch, int, entries->size);
    const int count = parsed ? parse_sizes(sizes, parsed) : 0;
    slq_code code;
    if (scratch.failed)
        code = error_no_memory(error);
    else if (count == 0)
        code = error_set(error, SLQ_ERROR_ARGUMENT,
                         "Write whole numbers such as 2,1, or one size for all groups.",
                         "'%s' is not a list of %s group sizes",
                         excerpt_of(sizes, strlen(sizes)).text, axis_noun(axis));
    else
        code = groups_from_sizes(axis, size, parsed, count, count == 1, group_of, error);
    if (code == SLQ_OK)
        code = slq_layout_regroup(layout, axis, group_of, error);
    pool_release(&scratch);
    return code;
}
