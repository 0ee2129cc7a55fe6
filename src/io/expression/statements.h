/* Finding one's way in MATLAB's text without evaluating it. */
#ifndef SLQ_STATEMENTS_H
#define SLQ_STATEMENTS_H

#include <stdbool.h>
#include <stddef.h>

/* Steps over one string, comment, continuation or character. `start` is where the text begins. */
const char *skip_token(const char *start, const char *at);
/* The first of these characters outside brackets, strings and comments; else the end. */
const char *find_outside_brackets(const char *text, const char *characters);
/* Skips blanks, and "..." with the rest of its line. */
const char *skip_continued_blanks(const char *at);
/* Skips a comment to the end of its line, or to that of its block between %{ and %}. */
const char *skip_comment(const char *start, const char *at);
/* Of a name with its fields, as in p.mass; 0 where there is none. */
size_t name_length(const char *at);

#endif
