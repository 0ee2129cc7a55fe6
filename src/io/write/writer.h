/* Text that grows in memory. Writing goes on after a failed allocation, and fails at the end. */
#ifndef SLQ_WRITER_H
#define SLQ_WRITER_H

#include <stdint.h>

#include "sparselq.h"

/* Starts as {0}. */
typedef struct {
    char *text;
    size_t length, capacity;
    bool failed;
} writer;

void writer_bytes(writer *out, const char *bytes, size_t count);
void writer_put(writer *out, const char *text);
/* Not for floating-point numbers, which would follow the locale. */
void writer_format(writer *out, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Appends another writer's text, or its failure, and leaves that one empty. */
void writer_absorb(writer *out, writer *part);
/* Hands the text over, for free(), and leaves the writer empty. */
slq_code writer_finish(writer *out, char **text, slq_error *error);

/* The fewest digits that read back to the same double, such as 2, 0.1 or 1.0e-05. What is not
 * finite is spelt as in YAML. */
void writer_number(writer *out, double value);
/* The same, but never an integer: 2.0. */
void writer_real(writer *out, double value);
/* The same for the nearest float, which must be finite. */
void writer_single(writer *out, double value);

enum { REPLACEMENT_CHARACTER = 0xFFFD };

/* Steps over one character. A byte that is not UTF-8 gives the replacement character. */
uint32_t take_character(const char **text);
/* Whether a character is a control, or could break a line or change its direction. */
bool is_hidden_character(uint32_t character);
void writer_character(writer *out, uint32_t character);

#endif
