/* The rows above and below the panels: the model and its stages, and the keys. */
#ifndef SLQ_EXPLORER_BARS_H
#define SLQ_EXPLORER_BARS_H

#include "session/session.h"

/* Returns how many rows it took. */
int header_draw(const session_state *session, view whole);
void footer_draw(const session_state *session, view row);

#endif
