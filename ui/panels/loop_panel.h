/* What Response, Poles and Margins share: the three loops at the selected vertex and disturbance.
 */
#ifndef SLQ_PANELS_LOOP_PANEL_H
#define SLQ_PANELS_LOOP_PANEL_H

#include "draw/plot.h"
#include "panels/panel.h"

void loop_panel_update(panel_base *panel, session_state *session, view inside);
bool loop_panel_is_current(const panel_base *panel, const session_state *session);
/* The poles and responses to plot, or NULL after drawing why there are none. */
const loop_dynamics *loop_panel_dynamics(const session_state *session, view inside);
/* Puts the text in the border, with the vertex, or says that the plot is stale. */
void loop_panel_caption(const panel_base *panel, const session_state *session, view border,
                        const char *text);

/* How many disturbances or states there are to excite. */
int loop_panel_channels(const slq_model_data *plant, slq_excitation excitation);

typedef struct {
    const char *name;
    plot_pen pen;
    wchar_t mark; /* of its poles */
} loop_look;

/* Faint while the design is stale. */
loop_look loop_panel_look(const session_state *session, loop_id which);
/* For the loops that have one of these matrices; with their marks, or else their lines. Returns the
 * column for a further entry. */
int loop_panel_legend(const session_state *session, view border, const slq_matrix shown[LOOP_COUNT],
                      bool marks);

#endif
