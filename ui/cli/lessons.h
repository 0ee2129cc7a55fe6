/* Lessons without the explorer. `name` is as for lesson_load, or NULL for all that are listed. */
#ifndef SLQ_CLI_LESSONS_H
#define SLQ_CLI_LESSONS_H

#include "cli/report.h"

/* One lesson's text, or a line on each. */
exit_status lessons_print(const char *name);
/* Runs every step, and reports each claim that does not hold. */
exit_status lessons_check(const char *name);

#endif
