/* All the panels, each with its view state. */
#ifndef SLQ_PANELS_PANEL_SET_H
#define SLQ_PANELS_PANEL_SET_H

#include "panels/panel.h"

typedef struct {
    panel_base *panels[PANEL_END]; /* NULL for PANEL_NONE */
    panel_selection selection;
    int begin_count; /* the session's, when the view states were last reset */
} panel_set;

/* The set must stay where it is. False: no memory. Release it in either case. */
bool panel_set_init(panel_set *self);
void panel_set_release(panel_set *self);

/* Resets the view states after a new model or lesson step, and brings the selection into range. */
void panel_set_update(panel_set *self, const session_state *session);
/* With PANEL_NONE, the panel that the lesson's step speaks of is featured again. */
void panel_set_focus(panel_set *self, const session_state *session, panel_id id);

/* Both are NULL for PANEL_NONE. */
const panel_kind *panel_kind_of(panel_id id);
const key_binding *panel_keys(panel_id id);

#endif
