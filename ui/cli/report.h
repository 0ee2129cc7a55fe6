/* Exit statuses, and errors and warnings on standard error. */
#ifndef SLQ_CLI_REPORT_H
#define SLQ_CLI_REPORT_H

#include "sparselq.h"

#include <stdio.h>

typedef enum {
    STATUS_OK = 0,
    STATUS_NO_RESULT = 1, /* no verified design, or something that does not hold */
    STATUS_BAD_CALL = 2,  /* a wrong call, or a file that cannot be read or written */
} exit_status;

/* Prints a user's text with control characters and stray bytes as escapes, such as \x1b. */
void print_clean(FILE *stream, const char *text);
/* The same as a double-quoted YAML string. */
void print_quoted(FILE *stream, const char *text);

/* `place` stands in where the message has none of its own; `kind` is "warning" or the like. Both
 * may be NULL. */
void report_at(const char *place, const char *kind, const slq_error *message);
void report_notes(const char *place, const char *kind, const slq_notes *notes);
/* Prints the error of a failed call, and returns the status that goes with its code. */
exit_status report_failure(slq_code code, const slq_error *error);
exit_status report_no_memory(void);
/* Says how a search ended, unless it converged. */
void report_ending(slq_status status);

void report_text(const char *kind, const char *advice, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Prints the cause and the next step of a wrong call, and has the value STATUS_BAD_CALL. */
#define REFUSE(advice, ...) (report_text(NULL, advice, __VA_ARGS__), STATUS_BAD_CALL)

#endif
