/* Turns signals into bytes on a pipe, so that the main loop handles them between frames. */
#ifndef SLQ_EXPLORER_SIGNALS_H
#define SLQ_EXPLORER_SIGNALS_H

#include "draw/terminal.h"

/* Returns the descriptor to poll, or -1. Call it before curses starts, which then leaves these
 * signals alone. */
int signals_catch(void);
void signals_release(void);
/* How to put the terminal back should the program crash. */
void signals_set_rescue(const terminal_rescue *rescue);

/* The next signal that has arrived, or 0. */
int signals_next(void);
/* Stops the program as Ctrl-Z would have, and returns when it is continued. */
void signals_suspend(void);

#endif
