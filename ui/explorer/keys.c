#include "explorer/keys.h"

#include "dialogs/dialogs.h"
#include "explorer/pictures.h"
#include "session/edits.h"
#include "session/export.h"
#include "session/lesson_steps.h"
#include "session/replay.h"
#include "session/runs.h"
#include "session/session.h"

static void step_gamma(const ui_event *event)
{
    edit_step_gamma(event->session, key_direction(event->key));
}

static panel_set *panels_of(const ui_event *event)
{
    return &((explorer_state *)event->target)->panels;
}

static void next_panel(const ui_event *event)
{
    panel_set *panels = panels_of(event);
    int direction = key_direction(event->key);
    int next = cycle((int)panels->selection.focus, direction, PANEL_END);
    if (next == PANEL_NONE && panels->selection.zoomed)
        next = cycle(next, direction, PANEL_END);
    panel_set_focus(panels, event->session, (panel_id)next);
}

static void jump_to_panel(const ui_event *event)
{
    panel_set_focus(panels_of(event), event->session, (panel_id)(event->key - '0'));
}

static void zoom(const ui_event *event)
{
    panel_selection *selection = &panels_of(event)->selection;
    selection->zoomed = !selection->zoomed;
    if (selection->focus == PANEL_NONE)
        panel_set_focus(panels_of(event), event->session,
                        selection->featured != PANEL_NONE ? selection->featured : PANEL_RESIDUALS);
}

static void go_back(const ui_event *event)
{
    panel_selection *selection = &panels_of(event)->selection;
    if (selection->zoomed)
        selection->zoomed = false;
    else if (selection->focus != PANEL_NONE)
        panel_set_focus(panels_of(event), event->session, PANEL_NONE);
    else
        replay_leave(event->session);
}

static void next_vertex(const ui_event *event)
{
    panel_selection *selection = &panels_of(event)->selection;
    int vertices = event->session->setup.model->data->vertices;
    selection->loop.vertex = cycle(selection->loop.vertex, 1, vertices);
    if (vertices == 1)
        session_notify(event->session, NOTICE_INFO, "This model is one plant, not a polytope.");
    else
        session_notify(event->session, NOTICE_INFO,
                       "Responses, poles and sensitivities are now those of vertex %d of %d.",
                       selection->loop.vertex + 1, vertices);
}

static void steer_run(const ui_event *event)
{
    switch (event->key) {
    case ' ':
        replay_toggle_pause(event->session);
        break;
    case 'r':
        runs_repeat(event->session);
        break;
    case 'R':
        replay_start(event->session);
        break;
    case 's':
        runs_sweep(event->session);
        break;
    case 'x':
        runs_stop(event->session);
        break;
    case '<':
    case '>':
        replay_change_pace(event->session, key_direction(event->key));
        break;
    default:
        replay_step(event->session, key_direction(event->key));
    }
}

static void turn_lesson(const ui_event *event)
{
    explorer_state *explorer = event->target;
    lesson_view_turn(&explorer->lesson, event->session, key_direction(event->key));
}

static void reset_lesson_step(const ui_event *event)
{
    lesson_enter_step(event->session, event->session->lesson.step, event->session->lesson.revealed);
}

static void open_dialog(const ui_event *event)
{
    static const struct {
        int key;
        void (*open)(dialog_stack *dialogs);
    } openers[] = {{'g', settings_type_gamma}, {'b', partition_open},       {'o', picker_open},
                   {'t', settings_open},       {'l', lessons_open},         {'c', comparison_open},
                   {'i', notes_open},          {'W', settings_open_weights}};
    explorer_state *explorer = event->target;
    for (size_t k = 0; k < sizeof openers / sizeof *openers; k++)
        if (openers[k].key == event->key)
            openers[k].open(&explorer->dialogs);
}

static void save(const ui_event *event)
{
    explorer_state *explorer = event->target;
    save_open(&explorer->dialogs, event->key == 'e'   ? EXPORT_DESIGN
                                  : event->key == 'E' ? EXPORT_CURVE
                                  : event->key == 'C' ? EXPORT_COMMAND
                                                      : EXPORT_MODEL);
}

static void open_help(const ui_event *event)
{
    explorer_state *explorer = event->target;
    const panel_kind *focused = panel_kind_of(explorer->panels.selection.focus);
    help_open(&explorer->dialogs, focused ? &focused->about : NULL);
}

static void undo(const ui_event *event)
{
    session_undo(event->session);
}

static void set_reference(const ui_event *event)
{
    if (event->key == 'K')
        session_drop_reference(event->session);
    else
        session_keep_reference(event->session);
}

static void toggle_mouse(const ui_event *event)
{
    explorer_state *explorer = event->target;
    explorer->mouse = !explorer->mouse;
    session_notify(event->session, NOTICE_INFO, "%s",
                   explorer->mouse ? "The mouse is on."
                                   : "The mouse is off, so that text can be selected.");
}

static void leave(const confirmation *confirmed)
{
    explorer_state *explorer = confirmed->context;
    bool waits = export_is_pending(explorer->session) && explorer->leaving == STAYING;
    explorer->leaving = waits ? LEAVING_AFTER_EXPORT : LEAVING;
    session_notify(explorer->session, NOTICE_WARNING,
                   "Quitting once the export is written. x writes the best design so far; "
                   "q quits without it.");
}

static void quit(const ui_event *event)
{
    explorer_state *explorer = event->target;
    const confirmation on_yes = {leave, explorer, "", 0};
    if (explorer->leaving == STAYING)
        confirm_if_unsaved(&explorer->dialogs, "Quit", &on_yes);
    else
        leave(&on_yes);
}

static bool is_running(const ui_event *event)
{
    return run_is_running(event->session->run) || event->session->fill;
}

static bool lesson_is_open(const ui_event *event)
{
    return lesson_current_step(event->session) != NULL;
}

static bool can_go_back(const ui_event *event)
{
    const replay_state *replay = &event->session->replay;
    return panels_of(event)->selection.focus != PANEL_NONE || replay->paused || replay->number > 0;
}

/* The footer shows as many as fit, from the top. */
static const key_binding bindings[] = {
    {{']', '['},
     "] [",
     "step",
     "Next and previous step of the lesson",
     turn_lesson,
     lesson_is_open},
    {{'L'},
     "L",
     NULL,
     "Reset the model and settings to the lesson's step",
     reset_lesson_step,
     lesson_is_open},
    {{PRESS_ESCAPE},
     "Esc",
     "back",
     "Leave the zoom, the panel or the replay",
     go_back,
     can_go_back},
    {{PRESS_RIGHT, PRESS_LEFT},
     "←→",
     "γ",
     "Lower or raise γ, the price of a block",
     step_gamma,
     NULL},
    {{'+', '-', '='},
     "- +",
     "γ",
     "Lower or raise γ, even while a panel has the focus",
     step_gamma,
     NULL},
    {{'g'}, "g", NULL, "Type a value of γ", open_dialog, NULL},
    {{'b'}, "b", "partition", "Edit the block partition", open_dialog, NULL},
    {{'s'}, "s", "sweep", "Sweep γ and fill the trade-off curve", steer_run, NULL},
    {{'e'}, "e", "export", "Export the design", save, NULL},
    {{'E'}, "E", NULL, "Export every design of the trade-off curve", save, NULL},
    {{'P'}, "P", NULL, "Save the focused panel as SVG, or its data as CSV", pictures_save, NULL},
    {{'C'}, "C", NULL, "Show or export the command that gives this design", save, NULL},
    {{'o'}, "o", "open", "Open a model, or an exported design", open_dialog, NULL},
    {{PRESS_TAB, PRESS_BACK_TAB}, "Tab", "panels", "Focus the next panel", next_panel, NULL},
    {{'1', '2', '3', '4', '5', '6', '7', '8', '9'},
     "1-9",
     NULL,
     "Focus a panel by its number",
     jump_to_panel,
     NULL},
    {{'z'}, "z", "zoom", "Zoom the panel to the full screen, and back", zoom, NULL},
    {{'t'},
     "t",
     "settings",
     "Settings: search, controller, requirements, parameters",
     open_dialog,
     NULL},
    {{'W'}, "W", "weights", "Edit the weights Q and R", open_dialog, NULL},
    {{'u'}, "u", "undo", "Undo the last edit", undo, NULL},
    {{'l'}, "l", "lessons", "Guided lessons", open_dialog, NULL},
    {{'c'}, "c", "compare", "Compare the methods on this plant", open_dialog, NULL},
    {{'R'}, "R", "replay", "Replay the run at a readable pace", steer_run, NULL},
    {{' '}, "Space", "pause", "Pause, or go on", steer_run, NULL},
    {{'n'}, "n", NULL, "Run or replay one iteration", steer_run, NULL},
    {{'.', ','}, ", .", NULL, "Step back or forward through the recorded run", steer_run, NULL},
    {{'>', '<'}, "< >", NULL, "Replay slower or faster", steer_run, NULL},
    {{'r'}, "r", NULL, "Run again, from a cold start", steer_run, NULL},
    {{'x'}, "x", "stop", "Stop the run, and keep its best design", steer_run, is_running},
    {{'k', 'K'},
     "k K",
     "reference",
     "Keep the design as the reference (k), or drop it (K)",
     set_reference,
     NULL},
    {{'v'}, "v", NULL, "Next vertex of a polytope", next_vertex, NULL},
    {{'w'}, "w", NULL, "Save the model with its edits, γ and objective", save, NULL},
    {{'i'}, "i", "notes", "The model's description, and all notes in full", open_dialog, NULL},
    {{'m'}, "m", NULL, "Switch the mouse off or on", toggle_mouse, NULL},
    {{'?', PRESS_F1}, "?", "help", "Help on the focused panel", open_help, NULL},
    {{'q'}, "q", "quit", "Quit", quit, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const help_topic main_topic = {
    "Keys",
    "Each block of the gain in u = −Kx costs γ. Raise γ, and the controller gives up its least "
    "useful blocks. A block between two agents is a link.",
    bindings};

const help_topic *const help_topics[] = {
    &main_topic,
    &residuals_panel.about,
    &gain_panel.about,
    &topology_panel.about,
    &trade_off_panel.about,
    &response_panel.about,
    &poles_panel.about,
    &stages_panel.about,
    &reference_panel.about,
    &margins_panel.about,
    &partition_dialog.about,
    &settings_dialog.about,
    &picker_dialog.about,
    &comparison_dialog.about,
    &lessons_dialog.about,
    NULL,
};

static bool press_in_panel(explorer_state *explorer, panel_id id, int key)
{
    return keymap_press(panel_keys(id),
                        (ui_event){explorer->session, explorer->panels.panels[id], .key = key});
}

static void press(explorer_state *explorer, int key)
{
    if (explorer->dialogs.top)
        dialog_press(&explorer->dialogs, key);
    else if (!press_in_panel(explorer, explorer->panels.selection.focus, key))
        keymap_press(bindings, (ui_event){explorer->session, explorer, .key = key});
}

static void turn_wheel(explorer_state *explorer, bool up, hotspot spot)
{
    if (explorer->dialogs.top)
        dialog_press(&explorer->dialogs, up ? PRESS_UP : PRESS_DOWN);
    else if (spot.panel)
        press_in_panel(explorer, (panel_id)spot.panel, up ? PRESS_UP : PRESS_DOWN);
    else if (spot.key == 'g')
        press(explorer, up ? '+' : '-');
}

static void click(explorer_state *explorer, bool dragged, hotspot spot)
{
    panel_set *panels = &explorer->panels;
    panel_id id = (panel_id)spot.panel;
    if (spot.key && !dragged) {
        press(explorer, spot.key);
    } else if (explorer->dialogs.top) {
        if (spot.item && id == PANEL_NONE && !dragged)
            dialog_click(&explorer->dialogs, spot.item - 1);
    } else if (id != PANEL_NONE && (!dragged || id == panels->selection.focus)) {
        panel_set_focus(panels, explorer->session, id);
        if (spot.item && panel_kind_of(id)->click)
            panel_kind_of(id)->click(
                &(ui_event){explorer->session, panels->panels[id], MOUSE_CLICK, spot.item - 1});
    }
}

void keys_dispatch(explorer_state *explorer, int key, hotspot spot)
{
    if (key == PRESS_UNKNOWN)
        return;
    session_clear_notice(explorer->session);
    panel_set_update(&explorer->panels, explorer->session);
    if (key == MOUSE_CLICK || key == MOUSE_DRAG)
        click(explorer, key == MOUSE_DRAG, spot);
    else if (key == MOUSE_WHEEL_UP || key == MOUSE_WHEEL_DOWN)
        turn_wheel(explorer, key == MOUSE_WHEEL_UP, spot);
    else
        press(explorer, key);
    if (!explorer->session->setup.model && !explorer->dialogs.top)
        explorer->leaving = LEAVING;
}
