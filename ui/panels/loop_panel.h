/* What Response and Poles share: the three loops at the selected vertex and disturbance. */
#ifndef SLQ_PANELS_LOOP_PANEL_H
#define SLQ_PANELS_LOOP_PANEL_H

#include "panels/panel.h"

void loop_panel_update(panel_base *panel, session_state *session, view inside);
bool loop_panel_is_current(const panel_base *panel, const session_state *session);
/* The poles and responses to plot, or NULL after drawing why there are none. */
const loop_dynamics *loop_panel_dynamics(const session_state *session, view inside);
/* Puts the text in the border, with the vertex, or says that the plot is stale. */
void loop_panel_caption(const panel_base *panel, const session_state *session, view border,
                        const char *text);

#endif
