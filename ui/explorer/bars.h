/* The rows above and below the panels: the model and its stages, and the keys. */
#ifndef SLQ_BARS_H
#define SLQ_BARS_H

#include "explorer/session.h"

/* Returns how many rows it took. */
int header_draw(const session *owner, view whole);
void footer_draw(const session *owner, view row);

#endif
