#include "explorer/keys.h"

#include "dialogs/dialogs.h"
#include "explorer/course.h"
#include "explorer/edits.h"
#include "explorer/export.h"
#include "explorer/files.h"
#include "panels/panel.h"

static void step_gamma(session *owner, int key)
{
    edit_step_gamma(owner, key_direction(key));
}

static void focus_on(session *owner, panel_id id)
{
    if (owner->look.focus != id)
        owner->look.scroll = 0;
    owner->look.focus = id;
    owner->look.featured = id != PANEL_NONE ? id : course_panel(owner);
}

static void next_panel(session *owner, int key)
{
    int next = cycle((int)owner->look.focus, key_direction(key), PANEL_END);
    if (next == PANEL_NONE && owner->look.zoomed)
        next = cycle(next, key_direction(key), PANEL_END);
    focus_on(owner, (panel_id)next);
}

static void jump_to_panel(session *owner, int key)
{
    focus_on(owner, (panel_id)(key - '0'));
}

static void zoom(session *owner, int key)
{
    (void)key;
    owner->look.zoomed = !owner->look.zoomed;
    if (owner->look.focus == PANEL_NONE)
        focus_on(owner,
                 owner->look.featured != PANEL_NONE ? owner->look.featured : PANEL_RESIDUALS);
}

static void go_back(session *owner, int key)
{
    (void)key;
    if (owner->look.zoomed)
        owner->look.zoomed = false;
    else if (owner->look.focus != PANEL_NONE)
        focus_on(owner, PANEL_NONE);
    else
        replay_leave(owner);
}

static void steer_run(session *owner, int key)
{
    switch (key) {
    case ' ':
        replay_toggle_pause(owner);
        break;
    case 'r':
        session_run_again(owner);
        break;
    case 'R':
        replay_start(owner);
        break;
    case 's':
        session_sweep(owner);
        break;
    case 'x':
        session_stop(owner);
        break;
    case '<':
    case '>':
        replay_change_pace(owner, key_direction(key));
        break;
    default:
        replay_step(owner, key_direction(key));
    }
}

static void undo(session *owner, int key)
{
    (void)key;
    session_undo(owner);
}

static void keep_reference(session *owner, int key)
{
    if (key == 'K') {
        design_assign(&owner->reference, NULL);
        session_notify(owner, INK_PLAIN, "The reference is dropped.");
    } else if (owner->design) {
        design_assign(&owner->reference, owner->design);
        session_notify(owner, INK_PLAIN,
                       "Kept as the reference. Change something, and 8 shows what differs.");
    } else {
        session_notify(owner, INK_WARN, "There is no design to keep yet.");
    }
}

static void toggle_mouse(session *owner, int key)
{
    (void)key;
    owner->mouse = !owner->mouse;
    session_notify(owner, INK_PLAIN, "%s",
                   owner->mouse ? "The mouse is on."
                                : "The mouse is off, so that text can be selected.");
}

static void leave(session *owner, const char *unused)
{
    (void)unused;
    bool waits = export_is_pending(owner) && owner->leaving == STAYING;
    owner->leaving = waits ? LEAVING_AFTER_EXPORT : LEAVING;
    session_notify(owner, INK_WARN,
                   "Quitting once the export is written. x writes the best design so far; "
                   "q quits without it.");
}

static void quit(session *owner, int key)
{
    (void)key;
    if (owner->leaving == STAYING)
        question_if_unsaved(owner, "Quit", leave, "");
    else
        leave(owner, "");
}

static bool is_running(const session *owner)
{
    return attempt_is_running(owner->attempt);
}

static bool is_replaying(const session *owner)
{
    return owner->replay.paused || owner->replay.number > 0;
}

static bool can_go_back(const session *owner)
{
    return owner->look.focus != PANEL_NONE || is_replaying(owner);
}

/* The footer shows as many as fit, from the top. */
static const binding bindings[] = {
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
    {{'c'}, "c", "compare", "Compare the methods on this plant", contest_open, NULL},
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

const topic main_topic = {
    "Keys",
    "Each block of the gain in u = −Kx costs γ. Raise γ, and the controller gives up its least "
    "useful links.",
    bindings};

static void press(session *owner, int key)
{
    if (owner->dialog)
        dialog_press(owner, key);
    else if (!keymap_press(panel_keys(owner->look.focus), owner, key))
        keymap_press(bindings, owner, key);
}

static void turn_wheel(session *owner, bool up, hotspot spot)
{
    if (owner->dialog)
        dialog_press(owner, up ? PRESS_UP : PRESS_DOWN);
    else if (spot.panel)
        keymap_press(panel_keys((panel_id)spot.panel), owner, up ? PRESS_UP : PRESS_DOWN);
    else if (spot.key == 'g')
        press(owner, up ? '+' : '-');
}

static void click(session *owner, bool dragged, hotspot spot)
{
    if (spot.key && !dragged) {
        press(owner, spot.key);
    } else if (owner->dialog) {
        if (spot.item && !spot.panel && !dragged && owner->dialog->kind->click)
            owner->dialog->kind->click(owner, spot.item - 1);
    } else if (spot.panel && (!dragged || spot.panel == (int)owner->look.focus)) {
        focus_on(owner, (panel_id)spot.panel);
        if (spot.item)
            panel_get(owner->look.focus)->click(owner, spot.item - 1);
    }
}

void keys_dispatch(session *owner, int key, hotspot spot)
{
    if (key == PRESS_UNKNOWN)
        return;
    owner->notice.text[0] = '\0';
    if (key == MOUSE_CLICK || key == MOUSE_DRAG)
        click(owner, key == MOUSE_DRAG, spot);
    else if (key == MOUSE_WHEEL_UP || key == MOUSE_WHEEL_DOWN)
        turn_wheel(owner, key == MOUSE_WHEEL_UP, spot);
    else
        press(owner, key);
    if (!owner->setup.model && !owner->dialog)
        owner->leaving = LEAVING;
}
