/* From the bytes of a file to clean UTF-8. */
#ifndef SLQ_ENCODING_H
#define SLQ_ENCODING_H

#include "io/text/reader.h"

/* Valid UTF-8 without control characters, with '\n' between lines and a zero at the end. */
typedef struct {
    char *text; /* for the caller to free, after a failure too */
    size_t length;
} source;

/* Turns bytes from malloc, with room for one more, into such a text. */
bool source_decode(reader *in, source *bytes);

/* Puts a question mark for each byte that is not UTF-8, as in the name of a file. */
void replace_broken_utf8(char *text);

/* Whether these first bytes of a file are those of a MAT-file. */
bool is_mat_header(const char *bytes, size_t length);

#endif
