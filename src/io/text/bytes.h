/* Reading binary data. No offset is trusted: what lies outside a span is empty, or zero. */
#ifndef SLQ_BYTES_H
#define SLQ_BYTES_H

#include <stdint.h>

#include "sparselq.h"

typedef struct {
    const unsigned char *data;
    size_t length;
    bool big_endian;
} byte_span;

byte_span span_part(byte_span whole, size_t offset, size_t length);
uint64_t span_word(byte_span bytes, size_t offset, size_t width);
/* `kind` is 'f' for floating point, 'i' for signed, and anything else for unsigned. */
double span_number(byte_span bytes, size_t offset, char kind, size_t width);
uint32_t span_crc32(byte_span bytes);
/* Replaces the span by what it unpacks to, in `memory` for the caller to free. SLQ_ERROR_FORMAT is
 * damage or more than `limit` bytes, and SLQ_ERROR_FILE a build without zlib. */
slq_code span_inflate(byte_span *bytes, bool has_zlib_header, size_t limit, unsigned char **memory);

#endif
