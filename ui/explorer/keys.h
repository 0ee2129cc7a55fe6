/* The keys of the main screen, and the way of each key and click to whoever takes it. */
#ifndef SLQ_KEYS_H
#define SLQ_KEYS_H

#include "explorer/keymap.h"

extern const topic main_topic;

/* `spot` is what lies under the mouse, where the event is the mouse's. */
void keys_dispatch(session *owner, int key, hotspot spot);

#endif
