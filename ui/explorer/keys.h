/* The keys of the main screen, and the way of each key and click to whoever takes it. */
#ifndef SLQ_EXPLORER_KEYS_H
#define SLQ_EXPLORER_KEYS_H

#include "panels/keymap.h"

extern const help_topic main_topic;

/* `spot` is what lies under the mouse, where the event is the mouse's. */
void keys_dispatch(session_state *session, int key, hotspot spot);

#endif
