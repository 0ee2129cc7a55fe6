/* What the panels that are a scrolling text share. */
#ifndef SLQ_PANELS_TEXT_PANEL_H
#define SLQ_PANELS_TEXT_PANEL_H

#include "panels/panel.h"

typedef struct {
    panel_base base;
    int scroll, height; /* in rows: the first that is shown, and the whole text */
} text_panel;

/* Lays the text out from row `y`, which may be negative, and returns the row after it. */
typedef int text_writer(const session_state *session, view area, int y);

extern const key_binding text_panel_keys[];

void text_panel_update(panel_base *panel, const session_state *session, view inside,
                       text_writer *write);
void text_panel_draw(const panel_base *panel, const session_state *session, view border,
                     view inside, text_writer *write);

#endif
