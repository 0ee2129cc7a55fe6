/* Opens models and designs, and follows the model's file as it changes. */
#ifndef SLQ_SESSION_FILES_H
#define SLQ_SESSION_FILES_H

#include "session/loader.h"

/* What the command line asks to open. Each but the model may be NULL. */
typedef struct {
    const char *model;           /* as for slq_model_load */
    const char *design;          /* an exported design or sweep to reopen beside it */
    const char *pattern;         /* as for slq_pattern_parse */
    model_overrides given;       /* its texts must outlive the session */
    const char *const *settings; /* as for slq_model_with_parameters */
    int setting_count;
} open_request;

bool files_open_request(session_state *session, const open_request *request, slq_error *error);
/* Opens a loaded model, or designs for the one that is open. False after a notice that says why
 * not. */
bool files_open_loaded(session_state *session, const load_result *result);
/* Starts on a model, which counts as saved. */
void files_begin(session_state *session, shared_model *model, const slq_options *options);
void files_close(session_state *session);

/* Whether an edit of the model would be lost. */
bool files_unsaved(const session_state *session);

/* Call when the watcher is readable. The reload waits a moment for the writer to finish. */
void files_notice_changes(session_state *session);
/* Reloads if that is due, and returns whether it did. */
bool files_tick(session_state *session);

phrase files_expand_home(const char *path);

#endif
