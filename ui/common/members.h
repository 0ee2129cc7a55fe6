/* The entries of an axis group by group, as a table of K shows them. */
#ifndef SLQ_COMMON_MEMBERS_H
#define SLQ_COMMON_MEMBERS_H

#include "sparselq.h"

/* The group's member after `entry`, or -1. After -1 comes the first. */
int next_member(const slq_layout *layout, slq_axis axis, int group, int entry);
/* The entry at this position in that order, and the position of an entry. */
int member_at(const slq_layout *layout, slq_axis axis, int position);
int position_of_member(const slq_layout *layout, slq_axis axis, int entry);
/* The entry after this one in that order, or -1. */
int member_after(const slq_layout *layout, slq_axis axis, int entry);

#endif
