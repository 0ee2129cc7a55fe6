/* Reading names, the partition and the links. */
#ifndef SLQ_LAYOUT_READ_H
#define SLQ_LAYOUT_READ_H

#include "io/yaml/document.h"
#include "model/layout.h"

/* The values of these keys; any may be NULL. */
typedef struct {
    const node *names[AXIS_KINDS]; /* by slq_axis */
    const node *partition, *links;
} layout_nodes;

/* Fills the parts for layout_create, which come with their feedback and the sizes of their axes. */
bool read_layout(reader *in, const layout_nodes *nodes, layout_parts *parts);

/* The two steps of that. The axes must have their sizes for the first, and groups for the second.
 */
bool read_groups(reader *in, const node *names, const node *groups, slq_axis axis,
                 layout_axis *result);
bool read_links(reader *in, const node *links, layout_parts *parts);
/* One number for every link, or a matrix. */
bool read_delays(reader *in, const node *given, layout_parts *parts);

#endif
