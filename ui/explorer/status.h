/* The sentences under the panels: the state of the design, and what has just happened. */
#ifndef SLQ_EXPLORER_STATUS_H
#define SLQ_EXPLORER_STATUS_H

#include "explorer/state.h"

/* How many rows they take at the bottom of this area. */
int status_height(const explorer_state *explorer, view area);
void status_draw(const explorer_state *explorer, view area);

#endif
