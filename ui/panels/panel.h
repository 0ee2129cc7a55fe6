/* What a panel must supply. A panel reads the session and keeps its own view state; its keys may
 * call the session's edits. Each frame calls `update` and then `draw` on the panels that it shows.
 */
#ifndef SLQ_PANELS_PANEL_H
#define SLQ_PANELS_PANEL_H

#include "panels/keymap.h"

typedef enum {
    PANEL_NONE,
    PANEL_RESIDUALS,
    PANEL_GAIN,
    PANEL_TOPOLOGY,
    PANEL_TRADE_OFF,
    PANEL_RESPONSE,
    PANEL_POLES,
    PANEL_STAGES,
    PANEL_REFERENCE,
    PANEL_MARGINS,
    PANEL_END,
} panel_id;

/* What several panels share. Its indices are brought into range before each key and each frame. */
typedef struct {
    panel_id focus;    /* gets the keys */
    panel_id featured; /* stays on screen where not all panels fit */
    bool zoomed;
    int row, col;          /* of the block in Gain K, which is the link in Topology */
    dynamics_request loop; /* for Response, Poles and Margins */
} panel_selection;

/* The first member of each panel's view state. The rest starts as zeros with each new model. */
typedef struct {
    panel_id id;
    panel_selection *selection;
} panel_base;

typedef struct {
    help_topic about;
    size_t size; /* of its view state */
    /* Brings its own state into range, and requests the analyses that it shows. May be NULL. */
    void (*update)(panel_base *panel, session_state *session, view inside);
    /* Changes nothing but the canvas. */
    void (*draw)(const panel_base *panel, const session_state *session, view border, view inside);
    /* A sentence on what the cursor is at, while the panel has the focus. May be NULL. */
    phrase (*describe)(const panel_base *panel, const session_state *session);
    /* On a cell that `draw` has marked with an item. May be NULL. */
    void (*click)(const ui_event *event);
    /* Frees what its view state holds, which may still be zeros. May be NULL. */
    void (*release)(panel_base *panel);
} panel_kind;

extern const panel_kind residuals_panel, gain_panel, topology_panel, trade_off_panel,
    response_panel, poles_panel, stages_panel, reference_panel, margins_panel;

static inline bool panel_has_focus(const panel_base *panel)
{
    return panel->selection->focus == panel->id;
}

/* Of the panel that takes the event. */
static inline panel_selection *event_selection(const ui_event *event)
{
    return ((panel_base *)event->target)->selection;
}

#endif
