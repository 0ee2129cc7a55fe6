#include "common/members.h"

int next_member(const slq_layout *layout, slq_axis axis, int group, int entry)
{
    while (++entry < slq_layout_size(layout, axis))
        if (slq_layout_group_of(layout, axis, entry) == group)
            return entry;
    return -1;
}

int member_after(const slq_layout *layout, slq_axis axis, int entry)
{
    const int group = slq_layout_group_of(layout, axis, entry);
    const int next = next_member(layout, axis, group, entry);
    return next >= 0 ? next : next_member(layout, axis, group + 1, -1);
}

int member_at(const slq_layout *layout, slq_axis axis, int position)
{
    int entry = next_member(layout, axis, 0, -1);
    for (; position > 0; position--)
        entry = member_after(layout, axis, entry);
    return entry;
}

int position_of_member(const slq_layout *layout, slq_axis axis, int entry)
{
    const int group = slq_layout_group_of(layout, axis, entry);
    int position = 0;
    for (int other = 0; other < slq_layout_size(layout, axis); other++) {
        const int others_group = slq_layout_group_of(layout, axis, other);
        position += others_group < group || (others_group == group && other < entry);
    }
    return position;
}
