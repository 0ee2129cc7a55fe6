/* Making layouts. */
#ifndef SLQ_LAYOUT_H
#define SLQ_LAYOUT_H

#include "base/pool.h"
#include "sparselq.h"

typedef struct {
    int size, groups;
    const int *group_of;
    const char *const *names, *const *group_names; /* NULL where the model gives none */
    /* The groups that index `prices`: the model's own, which regrouping leaves alone. */
    const int *priced_group_of;
} layout_axis;

/* All that defines a layout. */
typedef struct {
    layout_axis axes[2];        /* by slq_axis */
    slq_matrix prices;          /* absent where every block costs gamma, however it is cut */
    const unsigned char *rules; /* an slq_link_rule for each block, by columns; NULL: all free */
} layout_parts;

/* Copies the parts. An axis without `group_of` has a group for each entry, and one without
 * `priced_group_of` is priced by its groups. */
slq_code layout_create(const layout_parts *parts, slq_layout **layout, slq_error *error);
const layout_parts *layout_get(const slq_layout *layout);
/* Gives `target` the content of `source`, which is used up. */
void layout_replace(slq_layout *target, slq_layout *source);
bool layout_has_rule(const slq_layout *layout, slq_link_rule rule);

/* "input" or "state". */
const char *axis_noun(slq_axis axis);
/* Fills group_of[size] from the sizes of contiguous groups. With `repeat`, sizes[0] is the size
 * of every group. */
slq_code groups_from_sizes(slq_axis axis, int size, const int *sizes, int count, bool repeat,
                           int *group_of, slq_error *error);

#endif
