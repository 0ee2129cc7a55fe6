/* Lays out the whole screen, and draws it. */
#ifndef SLQ_SCREEN_H
#define SLQ_SCREEN_H

#include "explorer/session.h"

void screen_draw(session *owner, view whole);

#endif
