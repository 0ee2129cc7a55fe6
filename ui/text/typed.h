/* Words and numbers as people type them. */
#ifndef SLQ_TEXT_TYPED_H
#define SLQ_TEXT_TYPED_H

#include <stddef.h>

/* The most slips at which a word is still worth suggesting. */
enum { TYPED_NEAR = 2 };

/* The slips of the hand between `length` bytes of a typed word and a lower-case name. A word cut
 * short counts as one. */
int typed_edit_distance(const char *typed, size_t length, const char *name);

/* A finite decimal number or a fraction such as 1/300, which `suffix` may follow; else NaN. */
double typed_number(const char *text, const char *suffix);

#endif
