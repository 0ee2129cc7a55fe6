/* Getting the text of a file, or of a string in memory. */
#ifndef SLQ_SOURCE_H
#define SLQ_SOURCE_H

#include "io/text/encoding.h"

/* "-" is standard input. */
bool source_load(reader *in, const char *path, source *loaded);
/* The same without decoding. */
bool source_load_bytes(reader *in, const char *path, source *loaded);
bool source_copy(reader *in, const char *bytes, size_t length, source *copy);
#endif
