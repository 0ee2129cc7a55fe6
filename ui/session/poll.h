/* Takes in the worker's results, and then carries out the requests that were waiting for them:
 * steps from an automatic gamma that was not known yet, an export, and a lesson's sweep. */
#ifndef SLQ_SESSION_POLL_H
#define SLQ_SESSION_POLL_H

#include "session/state.h"

/* Call when the worker's descriptor is readable. False where there was nothing new. */
bool session_poll(session_state *session);

#endif
