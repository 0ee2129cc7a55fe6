/* The sentences under the panels: how the design stands, and what has just happened. */
#ifndef SLQ_EXPLORER_STATUS_H
#define SLQ_EXPLORER_STATUS_H

#include "session/session.h"

/* Draws at the bottom of the area, and returns how many rows that took. */
int status_draw(session_state *session, view area);

#endif
