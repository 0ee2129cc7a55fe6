/* Short texts, passed by value so that drawing never allocates. What is too long is cut. */
#ifndef SLQ_TEXT_PHRASE_H
#define SLQ_TEXT_PHRASE_H

#include "sparselq.h"

#define PHRASE_FORMAT(index) __attribute__((format(printf, index, (index) + 1)))

typedef struct {
    char text[3072];
} phrase;

phrase say(const char *format, ...) PHRASE_FORMAT(1);
void say_more(phrase *start, const char *format, ...) PHRASE_FORMAT(2);

/* The start of what a user typed, short enough to quote in a message. */
phrase say_excerpt(const char *typed);

/* A dash stands for NaN in these. */
phrase say_number(double value, int digits);
phrase say_percent(double percent);
phrase say_change(double percent); /* with its sign */
phrase say_seconds(double seconds);
/* "1 link", "2 links". */
phrase say_count(int count, const char *noun);
/* The place, the cause and the advice as sentences. */
phrase say_error(const slq_error *error);
/* The same about the open model, whose file needs naming only with a line. */
phrase say_note(const slq_error *note);
/* The same for the warnings among the notes, or for the remarks, a line each. */
phrase say_warnings(const slq_notes *notes);
phrase say_remarks(const slq_notes *notes);

#endif
