/* Lays out the whole screen, and draws it. */
#ifndef SLQ_EXPLORER_SCREEN_H
#define SLQ_EXPLORER_SCREEN_H

#include "session/session.h"

void screen_draw(session_state *session, view whole);

#endif
