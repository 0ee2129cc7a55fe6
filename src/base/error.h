/* Filling errors and lists of notes. */
#ifndef SLQ_ERROR_H
#define SLQ_ERROR_H

#include "sparselq.h"

/* Sets the cause and the advice, clears the place, and returns `code`. The error may be NULL. */
slq_code error_set(slq_error *error, slq_code code, const char *advice, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
void error_advise(slq_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));
void error_place(slq_error *error, const char *file, int line, int column);

static inline slq_code error_no_memory(slq_error *error)
{
    error_set(error, SLQ_ERROR_MEMORY, "Close other programs, or use a smaller model.",
              "out of memory");
    return SLQ_ERROR_MEMORY;
}

/* The start of a user's text, short enough for a message: excerpt_of(text, length).text */
typedef struct {
    char text[64];
} excerpt;
excerpt excerpt_of(const char *text, size_t length);

/* Appends a copy, creating the list where it is NULL. False where memory ran out. */
bool notes_add(slq_notes **notes, const slq_error *note);
/* The same for a note that is information, and not a warning. */
bool notes_add_remark(slq_notes **notes, const slq_error *note);
/* Remarks stay remarks. */
bool notes_add_all(slq_notes **notes, const slq_notes *more);

#endif
