/* Opens models and designs, and follows the model's file as it changes. */
#ifndef SLQ_FILES_H
#define SLQ_FILES_H

#include "explorer/explorer.h"
#include "explorer/session.h"

bool files_open_request(session *owner, const explorer_request *request, slq_error *error);
/* A model, or a design for the one that is open. Success closes the dialogs. */
void files_open(session *owner, const char *name);
/* Starts on a model that comes with nothing to save. */
void files_begin(session *owner, shared_model *model, const slq_options *options);
void files_close(session *owner);

/* Whether the partition, a pin or a ban would be lost. */
bool files_unsaved(const session *owner);
void files_mark_saved(session *owner);

/* Call when the watcher is readable. The reload waits a moment for the writer to finish. */
void files_notice_changes(session *owner);
/* Reloads if that is due, and returns whether it did. */
bool files_tick(session *owner);

phrase files_expand_home(const char *path);

#endif
