#include "explorer/keys.h"

#include "dialogs/dialogs.h"
#include "explorer/lesson_view.h"
#include "panels/panel.h"
#include "session/edits.h"
#include "session/export.h"
#include "session/files.h"

static void step_gamma(session_state *session, int key)
{
    edit_step_gamma(session, key_direction(key));
}

static void focus_on(session_state *session, panel_id id)
{
    if (session->look.focus != id)
        session->look.scroll = 0;
    session->look.focus = id;
    session->look.featured = id != PANEL_NONE ? id : course_panel(session);
}

static void next_panel(session_state *session, int key)
{
    int next = cycle((int)session->look.focus, key_direction(key), PANEL_END);
    if (next == PANEL_NONE && session->look.zoomed)
        next = cycle(next, key_direction(key), PANEL_END);
    focus_on(session, (panel_id)next);
}

static void jump_to_panel(session_state *session, int key)
{
    focus_on(session, (panel_id)(key - '0'));
}

static void zoom(session_state *session, int key)
{
    (void)key;
    session->look.zoomed = !session->look.zoomed;
    if (session->look.focus == PANEL_NONE)
        focus_on(session,
                 session->look.featured != PANEL_NONE ? session->look.featured : PANEL_RESIDUALS);
}

static void go_back(session_state *session, int key)
{
    (void)key;
    if (session->look.zoomed)
        session->look.zoomed = false;
    else if (session->look.focus != PANEL_NONE)
        focus_on(session, PANEL_NONE);
    else
        replay_leave(session);
}

static void steer_run(session_state *session, int key)
{
    switch (key) {
    case ' ':
        replay_toggle_pause(session);
        break;
    case 'r':
        session_run_again(session);
        break;
    case 'R':
        replay_start(session);
        break;
    case 's':
        session_sweep(session);
        break;
    case 'x':
        session_stop(session);
        break;
    case '<':
    case '>':
        replay_change_pace(session, key_direction(key));
        break;
    default:
        replay_step(session, key_direction(key));
    }
}

static void undo(session_state *session, int key)
{
    (void)key;
    session_undo(session);
}

static void keep_reference(session_state *session, int key)
{
    if (key == 'K') {
        design_assign(&session->reference, NULL);
        session_notify(session, INK_PLAIN, "The reference is dropped.");
    } else if (session->design) {
        design_assign(&session->reference, session->design);
        session_notify(session, INK_PLAIN,
                       "Kept as the reference. Change something, and 8 shows what differs.");
    } else {
        session_notify(session, INK_WARN, "There is no design to keep yet.");
    }
}

static void toggle_mouse(session_state *session, int key)
{
    (void)key;
    session->mouse = !session->mouse;
    session_notify(session, INK_PLAIN, "%s",
                   session->mouse ? "The mouse is on."
                                  : "The mouse is off, so that text can be selected.");
}

static void leave(session_state *session, const char *unused)
{
    (void)unused;
    bool waits = export_is_pending(session) && session->leaving == STAYING;
    session->leaving = waits ? LEAVING_AFTER_EXPORT : LEAVING;
    session_notify(session, INK_WARN,
                   "Quitting once the export is written. x writes the best design so far; "
                   "q quits without it.");
}

static void quit(session_state *session, int key)
{
    (void)key;
    if (session->leaving == STAYING)
        question_if_unsaved(session, "Quit", leave, "");
    else
        leave(session, "");
}

static bool is_running(const session_state *session)
{
    return run_is_running(session->run);
}

static bool is_replaying(const session_state *session)
{
    return session->replay.paused || session->replay.number > 0;
}

static bool can_go_back(const session_state *session)
{
    return session->look.focus != PANEL_NONE || is_replaying(session);
}

/* The footer shows as many as fit, from the top. */
static const key_binding bindings[] = {
    {{']', '['}, "] [", "step", "Next and previous step of the lesson", course_key, course_is_open},
    {{'L'}, "L", NULL, "Come back to the lesson's step", course_key, course_is_open},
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
    {{'+', '-', '='}, "- +", "γ", "The same, whichever panel has the arrows", step_gamma, NULL},
    {{'g'}, "g", NULL, "Type a value of γ", settings_type_gamma, NULL},
    {{'b'}, "b", "partition", "Edit the block partition", partition_open, NULL},
    {{'s'}, "s", "sweep", "Sweep γ and fill the trade-off curve", steer_run, NULL},
    {{'e'}, "e", "export", "Export the design", export_key, NULL},
    {{'E'}, "E", NULL, "Export every design of the trade-off curve", export_key, NULL},
    {{'o'}, "o", "open", "Open a model, or an exported design", picker_open, NULL},
    {{PRESS_TAB, PRESS_BACK_TAB},
     "Tab",
     "panels",
     "Next panel, which gets the arrows it needs",
     next_panel,
     NULL},
    {{'1', '2', '3', '4', '5', '6', '7', '8'},
     "1-8",
     NULL,
     "Go straight to a panel",
     jump_to_panel,
     NULL},
    {{'z'}, "z", "zoom", "Zoom the panel to the full screen, and back", zoom, NULL},
    {{'t'}, "t", "settings", "Settings: method, objective, budgets, stages", settings_open, NULL},
    {{'u'}, "u", "undo", "Undo the last edit", undo, NULL},
    {{'l'}, "l", "lessons", "Guided lessons", lessons_open, NULL},
    {{'c'}, "c", "compare", "Compare the methods on this plant", comparison_open, NULL},
    {{'R'}, "R", "replay", "Replay the run at a readable pace", steer_run, NULL},
    {{' '}, "Space", "pause", "Pause, or go on", steer_run, NULL},
    {{'n'}, "n", NULL, "One iteration", steer_run, NULL},
    {{'.', ','}, ", .", NULL, "Scrub back and forward through the run", steer_run, NULL},
    {{'>', '<'}, "< >", NULL, "Replay slower or faster", steer_run, NULL},
    {{'r'}, "r", NULL, "Run again, from a cold start", steer_run, NULL},
    {{'x'}, "x", "stop", "Stop the run, and keep its best design", steer_run, is_running},
    {{'k', 'K'},
     "k K",
     "reference",
     "Keep the design as the reference; drop it",
     keep_reference,
     NULL},
    {{'v'}, "v", NULL, "Next vertex of a polytope", panel_next_vertex, NULL},
    {{'w'}, "w", NULL, "Save the model with its partition, pins and γ", export_key, NULL},
    {{'i'}, "i", "notes", "The model's description, and all notes in full", notes_open, NULL},
    {{'m'}, "m", NULL, "Switch the mouse off or on", toggle_mouse, NULL},
    {{'?', PRESS_F1}, "?", "help", "Help, on the panel that has the focus", help_open, NULL},
    {{'q'}, "q", "quit", "Quit", quit, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const help_topic main_topic = {
    "Keys",
    "Each block of the gain in u = −Kx costs γ. Raise γ, and the controller gives up its least "
    "useful links.",
    bindings};

static void press(session_state *session, int key)
{
    if (session->dialog)
        dialog_press(session, key);
    else if (!keymap_press(panel_keys(session->look.focus), session, key))
        keymap_press(bindings, session, key);
}

static void turn_wheel(session_state *session, bool up, hotspot spot)
{
    if (session->dialog)
        dialog_press(session, up ? PRESS_UP : PRESS_DOWN);
    else if (spot.panel)
        keymap_press(panel_keys((panel_id)spot.panel), session, up ? PRESS_UP : PRESS_DOWN);
    else if (spot.key == 'g')
        press(session, up ? '+' : '-');
}

static void click(session_state *session, bool dragged, hotspot spot)
{
    if (spot.key && !dragged) {
        press(session, spot.key);
    } else if (session->dialog) {
        if (spot.item && !spot.panel && !dragged && session->dialog->kind->click)
            session->dialog->kind->click(session, spot.item - 1);
    } else if (spot.panel && (!dragged || spot.panel == (int)session->look.focus)) {
        focus_on(session, (panel_id)spot.panel);
        if (spot.item)
            panel_get(session->look.focus)->click(session, spot.item - 1);
    }
}

void keys_dispatch(session_state *session, int key, hotspot spot)
{
    if (key == PRESS_UNKNOWN)
        return;
    session->notice.text[0] = '\0';
    if (key == MOUSE_CLICK || key == MOUSE_DRAG)
        click(session, key == MOUSE_DRAG, spot);
    else if (key == MOUSE_WHEEL_UP || key == MOUSE_WHEEL_DOWN)
        turn_wheel(session, key == MOUSE_WHEEL_UP, spot);
    else
        press(session, key);
    if (!session->setup.model && !session->dialog)
        session->leaving = LEAVING;
}
