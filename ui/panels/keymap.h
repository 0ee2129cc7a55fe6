/* Tables of keys. One table drives the dispatch, the footer, the help and the test of the manual.
 */
#ifndef SLQ_PANELS_KEYMAP_H
#define SLQ_PANELS_KEYMAP_H

#include "draw/canvas.h"
#include "draw/input.h"
#include "session/state.h"

enum { MAX_KEYS = 9 };
/* The count to give key_move for a scroll that the next update brings into range. */
enum { SCROLL_LIMIT = 1 << 20 };

/* A key or a click, on its way to the panel, the dialog or the explorer that takes it. */
typedef struct {
    session_state *session;
    void *target; /* whichever of those owns the table of keys */
    int key;
    int item; /* for a click: the item that drawing marked the cell with, less 1 */
} ui_event;

/* A table of these ends with one that has no label. */
typedef struct {
    int keys[MAX_KEYS];
    const char *label;
    const char *brief; /* for the footer; NULL keeps it out */
    const char *help;
    void (*act)(const ui_event *event);
    bool (*applies)(const ui_event *event); /* NULL: always */
} key_binding;

/* A page of the help. */
typedef struct {
    const char *title;
    const char *text;
    const key_binding *keys; /* may be NULL */
} help_topic;

const key_binding *keymap_find(const key_binding *table, ui_event event);
/* False where the table has no use for the key. */
bool keymap_press(const key_binding *table, ui_event event);

/* -1 for the keys that go back, up or left, and 1 for the others. */
int key_direction(int key);
/* Where an arrow, a page key, Home or End moves a cursor among `count` items. */
int key_move(int key, int cursor, int count);

#define LIST_KEYS                                                                                  \
    {                                                                                              \
        PRESS_UP, PRESS_DOWN, PRESS_PAGE_UP, PRESS_PAGE_DOWN, PRESS_HOME, PRESS_END                \
    }

#endif
