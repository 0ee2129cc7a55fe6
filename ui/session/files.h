/* Opens models and designs, and follows the model's file as it changes. */
#ifndef SLQ_SESSION_FILES_H
#define SLQ_SESSION_FILES_H

#include "explorer/explorer.h"
#include "session/session.h"

bool files_open_request(session_state *session, const explorer_request *request, slq_error *error);
/* A model, or a design for the one that is open. Success closes the dialogs. */
void files_open(session_state *session, const char *name);
/* Starts on a model that comes with nothing to save. */
void files_begin(session_state *session, shared_model *model, const slq_options *options);
void files_close(session_state *session);

/* Whether the partition, a pin or a ban would be lost. */
bool files_unsaved(const session_state *session);
void files_mark_saved(session_state *session);

/* Call when the watcher is readable. The reload waits a moment for the writer to finish. */
void files_notice_changes(session_state *session);
/* Reloads if that is due, and returns whether it did. */
bool files_tick(session_state *session);

phrase files_expand_home(const char *path);

#endif
