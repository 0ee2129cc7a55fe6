/* Writing the design, the trade-off curve or the edited model to a file. */
#ifndef SLQ_EXPORT_H
#define SLQ_EXPORT_H

#include "explorer/session.h"

/* Asks for the name: e is the design, E the curve and w the model. */
void export_key(session *owner, int key);

/* An export that is asked for during a run waits for its end, unless an edit overtakes it. */
bool export_is_pending(const session *owner);
void export_resume(session *owner);
void export_abandon(session *owner);

#endif
