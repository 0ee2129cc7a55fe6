/* Words and numbers as people type them. */
#ifndef SLQ_TEXT_TYPED_H
#define SLQ_TEXT_TYPED_H

#include <stddef.h>

/* The largest edit distance at which a name is still worth suggesting. */
enum { TYPED_NEAR = 2 };

/* The Levenshtein distance between `length` bytes of a typed word and a lower-case name. The start
 * of a name, from three letters on, has distance 1. */
int typed_edit_distance(const char *typed, size_t length, const char *name);

/* A finite decimal number or a fraction such as 1/300, which `suffix` may follow; else NaN. */
double typed_number(const char *text, const char *suffix);

#endif
