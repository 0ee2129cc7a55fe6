/* A panel is a small table of functions. Drawing changes nothing but the viewpoint. */
#ifndef SLQ_PANELS_PANEL_H
#define SLQ_PANELS_PANEL_H

#include "panels/keymap.h"

typedef struct {
    help_topic about;
    void (*draw)(session_state *session, view border, view inside);
    /* A sentence on what the cursor is at, while the panel has the focus. May be NULL. */
    phrase (*describe)(session_state *session);
    /* On a cell that draw has marked with `item` + 1. */
    void (*click)(session_state *session, int item);
} panel_kind;

extern const panel_kind residuals_panel, gain_panel, topology_panel, trade_off_panel,
    response_panel, poles_panel, stages_panel, reference_panel;

/* Both are NULL for PANEL_NONE. */
const panel_kind *panel_get(panel_id id);
const key_binding *panel_keys(panel_id id);

void panel_next_vertex(session_state *session, int key);
void panel_scroll(session_state *session, int key);
/* Draws text that `write` lays out from row `y`, scrolled where the panel has the focus. */
void panel_scrolled(session_state *session, panel_id id, view border, view inside,
                    int (*write)(const session_state *session, view area, int y));
/* The poles and responses at the chosen vertex, or NULL after drawing why there are none. */
const loop_dynamics *panel_dynamics(session_state *session, view inside);
/* Puts the text in the border, with the vertex, or says that the plot is stale. */
void panel_caption_dynamics(const session_state *session, view border, const char *text);

#endif
