#include "session/regroup.h"

#include "session/edits.h"

#include <stdlib.h>

int *entries_by_group(const slq_layout *layout, slq_axis axis)
{
    int size = slq_layout_size(layout, axis), count = 0;
    int *order = calloc((size_t)size, sizeof *order);
    for (int group = 0; order && group < slq_layout_groups(layout, axis); group++)
        for (int entry = 0; entry < size; entry++)
            if (slq_layout_group_of(layout, axis, entry) == group)
                order[count++] = entry;
    return order;
}

/* Members of group `from`, from entry `first` to `last`, go to a slot. Group g is slot 2g + 1, so
 * that the even slots are new groups in between. */
static void reassign(session_state *session, slq_axis axis, int from, int first, int last, int slot)
{
    const slq_layout *layout = session_layout(session);
    int size = slq_layout_size(layout, axis), slots = 2 * slq_layout_groups(layout, axis) + 1;
    int *group_of = calloc((size_t)size + (size_t)slots, sizeof *group_of);
    if (!group_of) {
        session_lacks_memory(session);
        return;
    }
    int *number = group_of + size;
    for (int entry = 0; entry < size; entry++) {
        int group = slq_layout_group_of(layout, axis, entry);
        bool moves = group == from && entry >= first && entry <= last;
        group_of[entry] = moves ? clamp(slot, 0, slots - 1) : 2 * group + 1;
        number[group_of[entry]] = 1;
    }
    for (int k = 1; k < slots; k++)
        number[k] += number[k - 1];
    for (int entry = 0; entry < size; entry++)
        group_of[entry] = number[group_of[entry]] - 1;
    slq_layout *draft = edit_copy_layout(session);
    slq_error error;
    if (draft && slq_layout_regroup(draft, axis, group_of, &error) != SLQ_OK)
        session_show_error(session, &error);
    edit_layout(session, draft);
    free(group_of);
}

void regroup_split(session_state *session, slq_axis axis, int entry)
{
    const slq_layout *layout = session_layout(session);
    int size = slq_layout_size(layout, axis), group = slq_layout_group_of(layout, axis, entry);
    int before = 0, members = 0;
    for (int other = 0; other < size; other++) {
        members += slq_layout_group_of(layout, axis, other) == group;
        before = other < entry ? members : before;
    }
    if (members == 1)
        session_notify(session, NOTICE_WARNING, "A group of one cannot be split.");
    else
        reassign(session, axis, group, before > 0 ? entry : entry + 1, size, 2 * group + 2);
}

void regroup_merge(session_state *session, slq_axis axis, int entry)
{
    const slq_layout *layout = session_layout(session);
    int group = larger(1, slq_layout_group_of(layout, axis, entry));
    if (slq_layout_groups(layout, axis) == 1)
        session_notify(session, NOTICE_WARNING, "There is only one group.");
    else
        reassign(session, axis, group, 0, slq_layout_size(layout, axis), 2 * group - 1);
}

void regroup_move(session_state *session, slq_axis axis, int entry, int group)
{
    reassign(session, axis, slq_layout_group_of(session_layout(session), axis, entry), entry, entry,
             2 * group + 1);
}

bool regroup_by_sizes(session_state *session, slq_axis axis, const char *sizes, slq_error *error)
{
    slq_layout *draft = edit_copy_layout(session);
    bool valid = !draft || slq_layout_set_sizes(draft, axis, sizes, error) == SLQ_OK;
    edit_layout(session, draft);
    return valid;
}

typedef struct {
    worker_task task;
    shared_model *model;
    slq_layout *layout;
    slq_error error;
} suggestion;

static bool step(worker_task *base, worker_cache *cache)
{
    (void)cache;
    suggestion *self = (suggestion *)base;
    slq_model_suggest_layout(self->model->model, &self->layout, &self->error);
    return false;
}

static void deliver(worker_task *base)
{
    session_state *session = base->receiver;
    suggestion *self = (suggestion *)base;
    if (!self->layout) {
        session_show_error(session, &self->error);
        return;
    }
    if (same_groups(self->layout, session_layout(session))) {
        session_notify(session, NOTICE_INFO,
                       "The plant's coupling suggests the partition that you have.");
        return;
    }
    session_notify(session, NOTICE_INFO,
                   "Grouped as the plant's coupling suggests. u takes it back.");
    edit_layout(session, self->layout);
    self->layout = NULL;
}

static void destroy(worker_task *base)
{
    suggestion *self = (suggestion *)base;
    model_release(self->model);
    slq_layout_destroy(self->layout);
    free(self);
}

void regroup_as_suggested(session_state *session)
{
    static const task_kind kind = {step, deliver, destroy};
    suggestion *self = malloc(sizeof *self);
    if (!self) {
        session_lacks_memory(session);
        return;
    }
    *self = (suggestion){.task = {.kind = &kind, .receiver = session},
                         .model = model_hold(session->setup.model)};
    session_notify(session, NOTICE_INFO, "Looking at the plant's coupling …");
    worker_submit(session->worker, LANE_SUGGEST, &self->task);
}
