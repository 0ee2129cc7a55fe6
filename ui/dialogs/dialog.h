/* A stack of dialogs over the panels. The topmost gets every key. */
#ifndef SLQ_DIALOGS_DIALOG_H
#define SLQ_DIALOGS_DIALOG_H

#include "panels/keymap.h"

typedef struct {
    help_topic about;
    bool fills_screen;
    void (*draw)(dialog *self, session_state *session, view area);
    /* These may be NULL. `type` gets the keys that the table does not name. */
    void (*click)(session_state *session, int item);
    void (*type)(session_state *session, int key);
    void (*release)(dialog *self, session_state *session);
} dialog_kind;

/* The first member of each dialog. */
struct dialog {
    const dialog_kind *kind;
    dialog *below;
};

/* Opens a zeroed dialog of this size, or complains and returns NULL. */
void *dialog_open(session_state *session, const dialog_kind *kind, size_t size);
/* The open dialog of this kind, or NULL. */
void *dialog_find(const session_state *session, const dialog_kind *kind);
/* Closes the topmost. It has the form of a key's action. */
void dialog_close(session_state *session, int key);
void dialog_close_all(session_state *session);

void dialog_press(session_state *session, int key);
bool dialog_covers_panels(const session_state *session);
void dialog_draw_all(session_state *session, view area);

/* A framed box in the middle with `height` rows inside, and the column for its text. */
view dialog_box(view area, const char *title, int width, int height);
/* How wide that column will be. */
view dialog_column(view area, int width);
/* A row of a list, which a click selects. */
void dialog_list_row(view row, int item, bool selected, text_style style, const char *text);

#endif
