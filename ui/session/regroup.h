/* The partition editor's edits. Each goes to the session at once, and can be undone. */
#ifndef SLQ_SESSION_REGROUP_H
#define SLQ_SESSION_REGROUP_H

#include "session/state.h"

/* The entries of an axis, group by group. The caller frees it; NULL where memory ran out. */
int *entries_by_group(const slq_layout *layout, slq_axis axis);

/* The entry and the later ones of its group become a group; a group's first goes alone. */
void regroup_split(session_state *session, slq_axis axis, int entry);
/* Joins the entry's group to the one before it, or the first to the second. */
void regroup_merge(session_state *session, slq_axis axis, int entry);
/* A group before the first or after the last is a new one. */
void regroup_move(session_state *session, slq_axis axis, int entry, int group);
bool regroup_by_sizes(session_state *session, slq_axis axis, const char *sizes, slq_error *error);
void regroup_as_suggested(session_state *session);

#endif
