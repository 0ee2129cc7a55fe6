#include "model/layout.h"

#include "base/error.h"
#include "linalg/matrix.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct slq_layout {
    memory_pool pool;
    layout_parts parts;
    unsigned char *rules;
    /* The model's names, or made-up ones. */
    const char *const *names[AXIS_KINDS], *const *group_names[AXIS_KINDS];
    matrix block_prices, block_delays; /* for the present groups */
};

const char *axis_noun(slq_axis axis)
{
    static const char *const nouns[] = {"input", "state", "output", "measurement"};
    return nouns[axis];
}

char axis_letter(slq_axis axis)
{
    return "uxyy"[axis];
}

static const char *const *clone_names(memory_pool *pool, const char *const *names, int count)
{
    const char **clone = names ? POOL_ARRAY(pool, const char *, count) : NULL;
    for (int k = 0; clone && k < count; k++)
        clone[k] = pool_text(pool, names[k]);
    return clone;
}

static const int *clone_groups(memory_pool *pool, const int *group_of, int size)
{
    int *clone = POOL_ARRAY(pool, int, size);
    for (int k = 0; clone && k < size; k++)
        clone[k] = group_of ? group_of[k] : k;
    return clone;
}

static layout_axis clone_axis(memory_pool *pool, layout_axis source)
{
    layout_axis clone = {.size = source.size, .integrators = source.integrators};
    clone.follows = source.follows ? clone_groups(pool, source.follows, source.integrators) : NULL;
    clone.groups = source.group_of ? source.groups : source.size;
    clone.group_of = clone_groups(pool, source.group_of, source.size);
    clone.priced_group_of = source.priced_group_of
                                ? clone_groups(pool, source.priced_group_of, source.size)
                                : clone.group_of;
    clone.names = clone_names(pool, source.names, source.size);
    clone.group_names = clone_names(pool, source.group_names, clone.groups);
    return clone;
}

static const char *const *number_entries(memory_pool *pool, slq_axis axis, int size)
{
    enum { WIDTH = 16 };
    const char **names = POOL_ARRAY(pool, const char *, size);
    char *texts = pool_take(pool, (size_t)size, WIDTH);
    for (int k = 0; names && texts && k < size; k++, texts += WIDTH) {
        snprintf(texts, WIDTH, "%c%d", axis_letter(axis), k + 1);
        names[k] = texts;
    }
    return names;
}

typedef struct {
    int first, last, count;
} extent;

/* "x1", "x1,x2", "x1..x4" for a run, or "x1,..,x7" for scattered members. */
static const char *name_by_members(memory_pool *pool, extent members, const char *const *names)
{
    if (members.count == 1)
        return names[members.first];
    const bool contiguous = members.last - members.first + 1 == members.count;
    const char *between = members.count == 2 ? "," : contiguous ? ".." : ",..,";
    const size_t size = strlen(names[members.first]) + strlen(names[members.last]) + 5;
    char *name = pool_take(pool, size, 1);
    if (name)
        snprintf(name, size, "%s%s%s", names[members.first], between, names[members.last]);
    return name;
}

static const char *const *name_groups(memory_pool *pool, const layout_axis *axis,
                                      const char *const *names)
{
    const char **group_names = POOL_ARRAY(pool, const char *, axis->groups);
    extent *extents = POOL_ARRAY(pool, extent, axis->groups);
    if (pool->failed)
        return NULL;
    for (int k = 0; k < axis->size; k++) {
        extent *members = &extents[axis->group_of[k]];
        if (k < axis->size - axis->integrators || members->count == 0)
            *members = (extent){members->count ? members->first : k, k, members->count + 1};
    }
    for (int group = 0; group < axis->groups; group++)
        group_names[group] = name_by_members(pool, extents[group], names);
    return group_names;
}

/* Whether no earlier entry lies in both the same group and the same priced group. */
static bool opens_overlap(const layout_axis *axis, int entry)
{
    for (int k = entry - 1; k >= 0; k--)
        if (axis->group_of[k] == axis->group_of[entry] &&
            axis->priced_group_of[k] == axis->priced_group_of[entry])
            return false;
    return true;
}

/* A block costs the sum of the model's own blocks that it overlaps. So the parts of a split block
 * inherit, merged blocks add, and a split that is merged again costs what it did. */
static matrix price_blocks(memory_pool *pool, const layout_parts *parts)
{
    const layout_axis *inputs = &parts->axes[SLQ_INPUTS],
                      *columns = parts_axis(parts, SLQ_MEASUREMENTS);
    const matrix prices = matrix_new(pool, inputs->groups, columns->groups);
    bool *counts = POOL_ARRAY(pool, bool, inputs->size);
    if (pool->failed)
        return prices;
    for (int i = 0; i < inputs->size; i++)
        counts[i] = opens_overlap(inputs, i);
    for (int j = 0; j < columns->size; j++) {
        if (!opens_overlap(columns, j))
            continue;
        for (int i = 0; i < inputs->size; i++)
            if (counts[i])
                AT(prices, inputs->group_of[i], columns->group_of[j]) +=
                    AT(parts->prices, inputs->priced_group_of[i], columns->priced_group_of[j]);
    }
    return prices;
}

/* A block is as late as the latest of the model's own blocks that it overlaps. */
static matrix delay_blocks(memory_pool *pool, const layout_parts *parts)
{
    const layout_axis *inputs = &parts->axes[SLQ_INPUTS];
    const layout_axis *columns = parts_axis(parts, SLQ_MEASUREMENTS);
    const matrix delays = matrix_new(pool, inputs->groups, columns->groups);
    for (int j = 0; !pool->failed && j < columns->size; j++)
        for (int i = 0; i < inputs->size; i++) {
            double *delay = &AT(delays, inputs->group_of[i], columns->group_of[j]);
            *delay = fmax(
                *delay, AT(parts->delays, inputs->priced_group_of[i], columns->priced_group_of[j]));
        }
    return delays;
}

static size_t block_count(const slq_layout *layout)
{
    return (size_t)slq_layout_groups(layout, SLQ_INPUTS) *
           (size_t)slq_layout_groups(layout, SLQ_MEASUREMENTS);
}

static void fill_layout(slq_layout *layout, const layout_parts *parts)
{
    memory_pool *pool = &layout->pool;
    layout->parts.feedback = parts->feedback;
    layout->parts.link_delay = parts->link_delay;
    for (slq_axis a = SLQ_INPUTS; a <= SLQ_OUTPUTS; a++) {
        layout_axis *axis = &layout->parts.axes[a];
        *axis = clone_axis(pool, parts->axes[a]);
        layout->names[a] = axis->names ? axis->names : number_entries(pool, a, axis->size);
        layout->group_names[a] =
            axis->group_names ? axis->group_names : name_groups(pool, axis, layout->names[a]);
    }
    layout->parts.rules = layout->rules = POOL_ARRAY(pool, unsigned char, block_count(layout));
    if (parts->rules && layout->rules)
        memcpy(layout->rules, parts->rules, block_count(layout));
    layout->parts.prices = matrix_clone(pool, parts->prices);
    if (parts->prices.data)
        layout->block_prices = price_blocks(pool, &layout->parts);
    layout->parts.delays = matrix_clone(pool, parts->delays);
    if (parts->delays.data)
        layout->block_delays = delay_blocks(pool, &layout->parts);
}

slq_code layout_create(const layout_parts *parts, slq_layout **layout, slq_error *error)
{
    *layout = calloc(1, sizeof **layout);
    if (!*layout)
        return error_no_memory(error);
    fill_layout(*layout, parts);
    if (!(*layout)->pool.failed)
        return SLQ_OK;
    slq_layout_destroy(*layout);
    *layout = NULL;
    return error_no_memory(error);
}

const layout_parts *layout_get(const slq_layout *layout)
{
    return &layout->parts;
}

void layout_replace(slq_layout *target, slq_layout *source)
{
    pool_release(&target->pool);
    *target = *source;
    free(source);
}

slq_code layout_assign(slq_layout *target, const layout_parts *parts, slq_error *error)
{
    slq_layout *fresh = NULL;
    const slq_code code = layout_create(parts, &fresh, error);
    if (code == SLQ_OK)
        layout_replace(target, fresh);
    return code;
}

layout_parts layout_by_blocks(const slq_layout *layout)
{
    layout_parts parts = layout->parts;
    parts.prices = layout->block_prices;
    parts.delays = layout->block_delays;
    for (slq_axis a = SLQ_INPUTS; a <= SLQ_OUTPUTS; a++)
        parts.axes[a].priced_group_of = NULL;
    return parts;
}

bool layout_has_rule(const slq_layout *layout, slq_link_rule rule)
{
    return memchr(layout->rules, (int)rule, block_count(layout)) != NULL;
}

slq_code slq_layout_copy(const slq_layout *layout, slq_layout **copy, slq_error *error)
{
    return layout_create(&layout->parts, copy, error);
}

void slq_layout_destroy(slq_layout *layout)
{
    if (!layout)
        return;
    pool_release(&layout->pool);
    free(layout);
}

static bool names_equal(const char *const *first, const char *const *second, int count)
{
    for (int k = 0; k < count; k++)
        if (strcmp(first[k], second[k]) != 0)
            return false;
    return true;
}

bool slq_layout_equal(const slq_layout *first, const slq_layout *second)
{
    if (first->parts.feedback != second->parts.feedback)
        return false;
    /* Outputs that no gain reads cut nothing into blocks, and a design's file leaves them out. */
    for (slq_axis a = SLQ_INPUTS; a <= slq_layout_measured(first); a++) {
        const layout_axis *one = &first->parts.axes[a], *other = &second->parts.axes[a];
        if (one->size != other->size ||
            memcmp(one->group_of, other->group_of, (size_t)one->size * sizeof(int)) != 0 ||
            !names_equal(first->names[a], second->names[a], one->size) ||
            !names_equal(first->group_names[a], second->group_names[a], one->groups))
            return false;
    }
    for (int j = 0; j < slq_layout_groups(first, SLQ_MEASUREMENTS); j++)
        for (int i = 0; i < slq_layout_groups(first, SLQ_INPUTS); i++)
            if (slq_layout_price(first, i, j) != slq_layout_price(second, i, j) ||
                slq_layout_delay(first, i, j) != slq_layout_delay(second, i, j))
                return false;
    return memcmp(first->rules, second->rules, block_count(first)) == 0;
}

int slq_layout_size(const slq_layout *layout, slq_axis axis)
{
    return parts_axis(&layout->parts, axis)->size;
}

int slq_layout_groups(const slq_layout *layout, slq_axis axis)
{
    return parts_axis(&layout->parts, axis)->groups;
}

int slq_layout_group_of(const slq_layout *layout, slq_axis axis, int entry)
{
    return parts_axis(&layout->parts, axis)->group_of[entry];
}

const char *slq_layout_name(const slq_layout *layout, slq_axis axis, int entry)
{
    return layout->names[stored_axis(&layout->parts, axis)][entry];
}

const char *slq_layout_group_name(const slq_layout *layout, slq_axis axis, int group)
{
    return layout->group_names[stored_axis(&layout->parts, axis)][group];
}

double slq_layout_price(const slq_layout *layout, int row, int col)
{
    return layout->block_prices.data ? AT(layout->block_prices, row, col) : 1.0;
}

slq_link_rule slq_layout_rule(const slq_layout *layout, int row, int col)
{
    return (slq_link_rule)layout->rules[row + col * slq_layout_groups(layout, SLQ_INPUTS)];
}

slq_axis slq_layout_measured(const slq_layout *layout)
{
    return stored_axis(&layout->parts, SLQ_MEASUREMENTS);
}

bool slq_layout_is_link(const slq_layout *layout, int row, int col)
{
    return row != col ||
           slq_layout_groups(layout, SLQ_INPUTS) != slq_layout_groups(layout, SLQ_MEASUREMENTS);
}

int slq_layout_delay(const slq_layout *layout, int row, int col)
{
    if (layout->block_delays.data)
        return (int)AT(layout->block_delays, row, col);
    return slq_layout_is_link(layout, row, col) ? layout->parts.link_delay : 0;
}

void slq_layout_set_rule(slq_layout *layout, int row, int col, slq_link_rule rule)
{
    layout->rules[row + col * slq_layout_groups(layout, SLQ_INPUTS)] = (unsigned char)rule;
}
