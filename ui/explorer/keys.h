/* The keys of the main screen, and the routing of every key and click. */
#ifndef SLQ_EXPLORER_KEYS_H
#define SLQ_EXPLORER_KEYS_H

#include "explorer/state.h"

extern const help_topic main_topic;
/* The pages of the help, then NULL. */
extern const help_topic *const help_topics[];

/* `spot` is what lies under the mouse, where the event is the mouse's. */
void keys_dispatch(explorer_state *explorer, int key, hotspot spot);

#endif
