/* Writes the design, the trade-off curve or the edited model to a file. */
#ifndef SLQ_SESSION_EXPORT_H
#define SLQ_SESSION_EXPORT_H

#include "session/state.h"

/* From the last dot of the file's name; empty where it has none. */
const char *export_extension_of(const char *path);
/* YAML where the extension names no other. */
slq_format export_format_of(const char *path);

/* During a run, the export of a design or a curve stays pending until the run ends. */
void export_write(session_state *session, export_subject subject, const char *path);
bool export_is_pending(const session_state *session);
/* Writes the pending export if its run has ended. */
void export_resume(session_state *session);
/* Calls it off, for an edit that replaces its run. */
void export_abandon(session_state *session);

#endif
