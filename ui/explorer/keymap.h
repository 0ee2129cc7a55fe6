/* A key is declared once. Dispatch, the footer, the help and the manual's check all read that. */
#ifndef SLQ_KEYMAP_H
#define SLQ_KEYMAP_H

#include "draw/input.h"
#include "explorer/session.h"

enum { MAX_KEYS = 8 };

/* A table of these ends with one that has no label. */
typedef struct {
    int keys[MAX_KEYS];
    const char *label;
    const char *brief; /* for the footer; NULL keeps it out */
    const char *help;
    void (*act)(session *owner, int key);
    bool (*applies)(const session *owner); /* NULL: always */
} binding;

/* A page of the help. */
typedef struct {
    const char *title;
    const char *text;
    const binding *keys; /* may be NULL */
} topic;

const binding *keymap_find(const binding *table, const session *owner, int key);
/* False where the table has no use for the key. */
bool keymap_press(const binding *table, session *owner, int key);

/* -1 for the keys that go back, up or left, and 1 for the others. */
int key_direction(int key);
/* Where an arrow, a page key, Home or End moves a cursor among `count` items. */
int key_move(int key, int cursor, int count);

#define LIST_KEYS                                                                                  \
    {                                                                                              \
        PRESS_UP, PRESS_DOWN, PRESS_PAGE_UP, PRESS_PAGE_DOWN, PRESS_HOME, PRESS_END                \
    }

#endif
