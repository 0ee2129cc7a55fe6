/* Writing the design, the trade-off curve or the edited model to a file. */
#ifndef SLQ_SESSION_EXPORT_H
#define SLQ_SESSION_EXPORT_H

#include "session/session.h"

/* Asks for the name: e is the design, E the curve and w the model. */
void export_key(session_state *session, int key);

/* An export that is asked for during a run waits for its end, unless an edit overtakes it. */
bool export_is_pending(const session_state *session);
void export_resume(session_state *session);
void export_abandon(session_state *session);

#endif
