/* A session's life, and its history of edits. */
#ifndef SLQ_SESSION_SESSION_H
#define SLQ_SESSION_SESSION_H

#include "session/state.h"

/* The options are those for the first model that is opened. NULL: no memory. */
session_state *session_create(const slq_options *options);
void session_destroy(session_state *session);

/* Starts afresh on a model, and forgets all that was found for another plant. */
void session_begin(session_state *session, shared_model *model, const slq_options *options);
/* An edit that can be undone. Each argument may be the setup's own. */
void session_edit(session_state *session, shared_model *model, const slq_options *options,
                  shared_design *chosen);
void session_undo(session_state *session);

/* The reference is the design that later ones are compared with. */
void session_keep_reference(session_state *session);
void session_drop_reference(session_state *session);
/* Keeps the lesson's model and settings. */
void session_close_lesson(session_state *session);

#endif
