/* The terminal, through curses. One thread uses it. */
#ifndef SLQ_DRAW_TERMINAL_H
#define SLQ_DRAW_TERMINAL_H

#include "draw/canvas.h"

#include <termios.h>

typedef struct terminal terminal;

/* What a signal handler needs to put the terminal back without curses. */
typedef struct {
    int descriptor;
    struct termios modes;
    char sequence[256];
} terminal_rescue;

/* NULL where there is no terminal to draw on, and the error says why. */
terminal *terminal_open(slq_error *error);
void terminal_close(terminal *self);
const terminal_rescue *terminal_get_rescue(const terminal *self);
/* Where keys arrive. */
int terminal_descriptor(const terminal *self);

/* Hands the terminal back to the shell until the next terminal_refit. */
void terminal_leave(terminal *self);
/* Takes up the terminal's present size, and has the next frame drawn in full. */
void terminal_refit(void);

view terminal_begin_frame(terminal *self);
void terminal_show_frame(terminal *self, bool mouse);
/* Of the frame that was shown last. */
hotspot terminal_hotspot(terminal *self, int x, int y);

#endif
