/* A stack of dialogs over the panels. The topmost gets every key. Like a panel, a dialog reads the
 * session and keeps its own view state. */
#ifndef SLQ_DIALOGS_DIALOG_H
#define SLQ_DIALOGS_DIALOG_H

#include "panels/keymap.h"

typedef struct dialog_base dialog_base;

typedef struct {
    session_state *session;
    dialog_base *top;                /* NULL where none is open */
    const help_topic *const *topics; /* the pages of the help, then NULL */
} dialog_stack;

/* Each function but `draw` may be NULL. */
typedef struct {
    help_topic about;
    bool fills_screen;
    /* Before each frame: brings the dialog's own state into range. */
    void (*update)(dialog_base *base, const session_state *session, view area);
    /* Changes nothing but the canvas. */
    void (*draw)(const dialog_base *base, const session_state *session, view area);
    void (*click)(const ui_event *event);
    /* Gets the keys that the table does not name. */
    void (*type)(const ui_event *event);
    void (*release)(dialog_base *base, session_state *session);
} dialog_kind;

/* The first member of each dialog. */
struct dialog_base {
    const dialog_kind *kind;
    dialog_stack *stack;
    dialog_base *below;
};

/* The stack of the dialog that takes the event. */
static inline dialog_stack *event_dialogs(const ui_event *event)
{
    return ((dialog_base *)event->target)->stack;
}

/* Opens a zeroed dialog of this size, or returns NULL after a notice. */
void *dialog_open(dialog_stack *dialogs, const dialog_kind *kind, size_t size);
/* The topmost, which must be of this kind. */
void *dialog_top(const dialog_stack *dialogs, const dialog_kind *kind);
/* The action of a key that closes its dialog. That frees the event's target. */
void dialog_close(const ui_event *event);
void dialog_close_all(dialog_stack *dialogs);

void dialog_press(dialog_stack *dialogs, int key);
/* Pasted text goes only where text is typed. */
void dialog_paste(dialog_stack *dialogs, int key);
void dialog_click(dialog_stack *dialogs, int item);
bool dialog_covers_panels(const dialog_stack *dialogs);
void dialog_update_all(dialog_stack *dialogs, view area);
void dialog_draw_all(const dialog_stack *dialogs, view area);

/* A framed box in the middle with `height` rows inside, and the column for its text. */
view dialog_box(view area, const char *title, int width, int height);
/* How wide that column will be. */
view dialog_column(view area, int width);
/* A row of a list, which a click selects. */
void dialog_list_row(view row, int item, bool selected, text_style style, const char *text);

#endif
