#include "io/text/bytes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#ifdef HAVE_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif

byte_span span_part(byte_span whole, size_t offset, size_t length)
{
    if (!whole.data || offset > whole.length || length > whole.length - offset)
        return (byte_span){NULL, 0, whole.big_endian};
    return (byte_span){whole.data + offset, length, whole.big_endian};
}

uint64_t span_word(byte_span bytes, size_t offset, size_t width)
{
    const byte_span part = span_part(bytes, offset, width);
    uint64_t word = 0;
    for (size_t k = 0; k < part.length; k++)
        word = word << 8 | part.data[part.big_endian ? k : width - 1 - k];
    return word;
}

double span_number(byte_span bytes, size_t offset, char kind, size_t width)
{
    if (width == 0 || width > sizeof(uint64_t))
        return NAN;
    const uint64_t word = span_word(bytes, offset, width), sign = 1ULL << (8 * width - 1);
    const union {
        uint64_t word;
        double value;
    } wide = {word};
    const union {
        uint32_t word;
        float value;
    } narrow = {(uint32_t)word};
    if (kind == 'f')
        return width == sizeof wide ? wide.value : (double)narrow.value;
    return kind == 'i' && word >= sign ? -(double)(sign - (word - sign)) : (double)word;
}

uint32_t span_crc32(byte_span bytes)
{
    uint32_t sum = UINT32_MAX;
    for (size_t k = 0; k < bytes.length; k++) {
        sum ^= bytes.data[k];
        for (int bit = 0; bit < 8; bit++)
            sum = sum >> 1 ^ (sum & 1U) * 0xEDB88320U;
    }
    return ~sum;
}

slq_code span_inflate(byte_span *bytes, bool has_zlib_header, size_t limit, unsigned char **memory)
{
    *memory = NULL;
#ifdef HAVE_ZLIB
    z_stream stream = {.next_in = bytes->data, .avail_in = (uInt)bytes->length};
    int status = inflateInit2(&stream, has_zlib_header ? MAX_WBITS : -MAX_WBITS);
    for (size_t capacity = 4096; status == Z_OK && stream.total_out <= limit; capacity *= 2) {
        unsigned char *larger = realloc(*memory, capacity);
        if (larger) {
            *memory = larger;
            stream.next_out = larger + stream.total_out;
            stream.avail_out = (uInt)(capacity - stream.total_out);
        }
        status = larger ? inflate(&stream, Z_NO_FLUSH) : Z_MEM_ERROR;
        status = status == Z_OK && stream.avail_out > 0 ? Z_DATA_ERROR : status;
    }
    *bytes = (byte_span){*memory, stream.total_out, bytes->big_endian};
    inflateEnd(&stream);
    if (status == Z_STREAM_END && bytes->length <= limit)
        return SLQ_OK;
    free(*memory);
    *memory = NULL;
    *bytes = (byte_span){0};
    return status == Z_MEM_ERROR ? SLQ_ERROR_MEMORY : SLQ_ERROR_FORMAT;
#else
    (void)bytes;
    (void)has_zlib_header;
    (void)limit;
    return SLQ_ERROR_FILE;
#endif
}
