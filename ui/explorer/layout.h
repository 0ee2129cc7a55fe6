/* Divides the screen among its parts. */
#ifndef SLQ_EXPLORER_LAYOUT_H
#define SLQ_EXPLORER_LAYOUT_H

#include "explorer/state.h"

/* A part that is not shown has no width. */
typedef struct {
    view header, status, footer;
    view body; /* the dialogs, and under them the lesson and the panels */
    view lesson, panels[PANEL_END];
} screen_layout;

screen_layout layout_screen(const explorer_state *explorer, view whole);

#endif
