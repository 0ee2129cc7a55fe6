/* A key is declared once. Dispatch, the footer, the help and the manual's check all read that. */
#ifndef SLQ_PANELS_KEYMAP_H
#define SLQ_PANELS_KEYMAP_H

#include "draw/input.h"
#include "session/session.h"

enum { MAX_KEYS = 8 };

/* A table of these ends with one that has no label. */
typedef struct {
    int keys[MAX_KEYS];
    const char *label;
    const char *brief; /* for the footer; NULL keeps it out */
    const char *help;
    void (*act)(session_state *session, int key);
    bool (*applies)(const session_state *session); /* NULL: always */
} key_binding;

/* A page of the help. */
typedef struct {
    const char *title;
    const char *text;
    const key_binding *keys; /* may be NULL */
} help_topic;

const key_binding *keymap_find(const key_binding *table, const session_state *session, int key);
/* False where the table has no use for the key. */
bool keymap_press(const key_binding *table, session_state *session, int key);

/* -1 for the keys that go back, up or left, and 1 for the others. */
int key_direction(int key);
/* Where an arrow, a page key, Home or End moves a cursor among `count` items. */
int key_move(int key, int cursor, int count);

#define LIST_KEYS                                                                                  \
    {                                                                                              \
        PRESS_UP, PRESS_DOWN, PRESS_PAGE_UP, PRESS_PAGE_DOWN, PRESS_HOME, PRESS_END                \
    }

#endif
