#include "panels/keymap.h"

enum { PAGE = 10 };

const key_binding *keymap_find(const key_binding *table, ui_event event)
{
    for (; table && table->label; table++)
        for (int i = 0; i < MAX_KEYS && table->keys[i]; i++)
            if (table->keys[i] == event.key && (!table->applies || table->applies(&event)))
                return table;
    return NULL;
}

bool keymap_press(const key_binding *table, ui_event event)
{
    const key_binding *found = keymap_find(table, event);
    if (found)
        found->act(&event);
    return found != NULL;
}

int key_direction(int key)
{
    static const int back[] = {PRESS_LEFT, PRESS_UP, PRESS_PAGE_UP, PRESS_HOME, PRESS_BACK_TAB,
                               '-',        '<',      ',',           '[',        'D'};
    for (size_t i = 0; i < sizeof back / sizeof *back; i++)
        if (back[i] == key)
            return -1;
    return 1;
}

int key_move(int key, int cursor, int count)
{
    int stride = key == PRESS_HOME || key == PRESS_END            ? count
                 : key == PRESS_PAGE_UP || key == PRESS_PAGE_DOWN ? PAGE
                                                                  : 1;
    return clamp(cursor + stride * key_direction(key), 0, count - 1);
}
