/* Ctrl-C and SIGTERM. */
#ifndef SLQ_CLI_INTERRUPT_H
#define SLQ_CLI_INTERRUPT_H

#include "sparselq.h"

/* From here on, either signal ends the program at once, with 128 plus its number. */
void interrupt_install(void);
/* From here on, it sets the returned flag instead, so that the best result can be written. Another
 * signal a second or more later still ends the program. NULL where memory ran out. */
const slq_cancel *interrupt_defer(void);
/* Frees the flag, and returns the status to exit with: 128 plus the signal where one came. */
int interrupt_finish(int status);

#endif
