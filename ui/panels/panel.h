/* A panel is a small table of functions. Drawing changes nothing but the viewpoint. */
#ifndef SLQ_PANEL_H
#define SLQ_PANEL_H

#include "explorer/keymap.h"

typedef struct {
    topic about;
    void (*draw)(session *owner, view border, view inside);
    /* A sentence on what the cursor is at, while the panel has the focus. May be NULL. */
    phrase (*describe)(session *owner);
    /* On a cell that draw has marked with `item` + 1. */
    void (*click)(session *owner, int item);
} panel;

extern const panel residuals_panel, gain_panel, topology_panel, trade_off_panel, response_panel,
    poles_panel, stages_panel, reference_panel;

/* Both are NULL for PANEL_NONE. */
const panel *panel_get(panel_id id);
const binding *panel_keys(panel_id id);

void panel_next_vertex(session *owner, int key);
void panel_scroll(session *owner, int key);
/* Draws text that `write` lays out from row `y`, scrolled where the panel has the focus. */
void panel_scrolled(session *owner, panel_id id, view border, view inside,
                    int (*write)(const session *owner, view area, int y));
/* The poles and responses at the chosen vertex, or NULL after drawing why there are none. */
const dynamics *panel_dynamics(session *owner, view inside);
/* Puts the text in the border, with the vertex, or says that the plot is stale. */
void panel_remark_on_dynamics(const session *owner, view border, const char *text);

#endif
