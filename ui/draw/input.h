/* Keys and the mouse. A key is a byte, or one of these. */
#ifndef SLQ_DRAW_INPUT_H
#define SLQ_DRAW_INPUT_H

#include <stdbool.h>

enum {
    PRESS_TAB = '\t',
    PRESS_ENTER = '\n',
    PRESS_REDRAW = 'L' & 0x1f,
    PRESS_CLEAR = 'U' & 0x1f,
    PRESS_ESCAPE = 0x1b,
    PRESS_BACKSPACE = 0x7f,
    PRESS_UP = 0x100,
    PRESS_DOWN,
    PRESS_RIGHT,
    PRESS_LEFT,
    PRESS_HOME,
    PRESS_END,
    PRESS_PAGE_UP,
    PRESS_PAGE_DOWN,
    PRESS_BACK_TAB,
    PRESS_DELETE,
    PRESS_F1,
    PRESS_UNKNOWN,
    MOUSE_CLICK,
    MOUSE_DRAG,
    MOUSE_WHEEL_UP,
    MOUSE_WHEEL_DOWN,
};

typedef struct {
    int key;
    int x, y;    /* of the mouse, from 0 */
    bool pasted; /* a byte of text, and never a command */
} input_event;

/* For terminal.c, once curses has started. */
void input_prepare(void);
/* False where nothing is waiting. */
bool input_read(input_event *event);

#endif
