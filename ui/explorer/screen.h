/* One frame: lays out the screen, updates the parts that it shows, and then draws them. */
#ifndef SLQ_EXPLORER_SCREEN_H
#define SLQ_EXPLORER_SCREEN_H

#include "explorer/state.h"

void screen_show(explorer_state *explorer, view whole);

#endif
