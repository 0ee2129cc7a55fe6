/* Making layouts. */
#ifndef SLQ_LAYOUT_H
#define SLQ_LAYOUT_H

#include "base/pool.h"
#include "sparselq.h"

typedef struct {
    int size, groups;
    const int *group_of;
    const char *const *names, *const *group_names; /* NULL where the model gives none */
    /* The groups that index `prices` and `delays`: the model's own, which regrouping leaves alone.
     */
    const int *priced_group_of;
    /* The last so many entries are integrators. Each stays in the group of its entry in `follows`,
     * which is NULL in a design that was read from a file. */
    int integrators;
    const int *follows;
} layout_axis;

enum { AXIS_KINDS = SLQ_OUTPUTS + 1 };

/* All that defines a layout. */
typedef struct {
    layout_axis axes[AXIS_KINDS]; /* by slq_axis */
    slq_matrix prices;            /* absent where every block costs gamma, however it is cut */
    const unsigned char *rules;   /* an slq_link_rule for each block, by columns; NULL: all free */
    slq_feedback feedback;
    slq_matrix delays; /* absent where every link has link_delay, however it is cut */
    int link_delay;
} layout_parts;

/* The axis that is stored for this one: SLQ_MEASUREMENTS is another's name. */
static inline slq_axis stored_axis(const layout_parts *parts, slq_axis axis)
{
    if (axis != SLQ_MEASUREMENTS)
        return axis;
    return parts->feedback == SLQ_FEEDBACK_OUTPUT ? SLQ_OUTPUTS : SLQ_STATES;
}

static inline const layout_axis *parts_axis(const layout_parts *parts, slq_axis axis)
{
    return &parts->axes[stored_axis(parts, axis)];
}

/* Copies the parts. An axis without `group_of` has a group for each entry, and one without
 * `priced_group_of` is priced by its groups. */
slq_code layout_create(const layout_parts *parts, slq_layout **layout, slq_error *error);
const layout_parts *layout_get(const slq_layout *layout);
/* Gives `target` the content of `source`, which is used up. */
void layout_replace(slq_layout *target, slq_layout *source);
/* The same from parts, which may point into the target. On failure nothing changes. */
slq_code layout_assign(slq_layout *target, const layout_parts *parts, slq_error *error);
/* The parts, with prices and delays given for the present groups. They point into the layout. */
layout_parts layout_by_blocks(const slq_layout *layout);
bool layout_has_rule(const slq_layout *layout, slq_link_rule rule);

/* "input", "state" or "output", and the letter of their made-up names. */
const char *axis_noun(slq_axis axis);
char axis_letter(slq_axis axis);
/* Fills group_of[size] from the sizes of contiguous groups. With `repeat`, sizes[0] is the size
 * of every group. */
slq_code groups_from_sizes(slq_axis axis, int size, const int *sizes, int count, bool repeat,
                           int *group_of, slq_error *error);

#endif
