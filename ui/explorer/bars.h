/* The rows above and below the panels: the model and its stages, and the keys. */
#ifndef SLQ_EXPLORER_BARS_H
#define SLQ_EXPLORER_BARS_H

#include "explorer/state.h"

int header_height(const session_state *session, view whole);
void header_draw(const session_state *session, view area);
/* It changes nothing; the explorer is only the target that a key's `applies` is asked about. */
void footer_draw(explorer_state *explorer, view row);

#endif
