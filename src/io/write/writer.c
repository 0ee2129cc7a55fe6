#include "io/write/writer.h"

#include "base/error.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Room for `count` more bytes and a terminator. */
static bool make_room(writer *out, size_t count)
{
    if (!out->failed && count >= out->capacity - out->length) {
        const size_t capacity = 2 * out->capacity + count + 1024;
        char *text = realloc(out->text, capacity);
        out->failed = !text;
        if (text) {
            out->text = text;
            out->capacity = capacity;
        }
    }
    return !out->failed;
}

void writer_bytes(writer *out, const char *bytes, size_t count)
{
    if (!make_room(out, count))
        return;
    memcpy(out->text + out->length, bytes, count);
    out->length += count;
    out->text[out->length] = '\0';
}

void writer_put(writer *out, const char *text)
{
    writer_bytes(out, text, strlen(text));
}

void writer_format(writer *out, const char *format, ...)
{
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    const int count = vsnprintf(NULL, 0, format, arguments);
    out->failed = out->failed || count < 0;
    if (make_room(out, (size_t)count)) {
        vsnprintf(out->text + out->length, (size_t)count + 1, format, again);
        out->length += (size_t)count;
    }
    va_end(again);
    va_end(arguments);
}

void writer_absorb(writer *out, writer *part)
{
    out->failed = out->failed || part->failed;
    if (part->text)
        writer_bytes(out, part->text, part->length);
    free(part->text);
    *part = (writer){0};
}

slq_code writer_finish(writer *out, char **text, slq_error *error)
{
    writer_put(out, "");
    if (out->failed)
        free(out->text);
    *text = out->failed ? NULL : out->text;
    *out = (writer){0};
    return *text ? SLQ_OK : error_no_memory(error);
}

/* The digits are found in the caller's locale, whose decimal mark is then replaced. PyYAML takes
 * an exponent for a number only after a point. */
static void put_printed(writer *out, const char *text, bool always_point)
{
    const char *mark = text + strspn(text, "-0123456789");
    const char *rest = mark + strcspn(mark, "0123456789e");
    writer_bytes(out, text, (size_t)(mark - text));
    if (rest > mark)
        writer_put(out, ".");
    else if (always_point || *rest == 'e')
        writer_put(out, ".0");
    writer_put(out, rest);
}

static void put_digits(writer *out, double value, bool always_point)
{
    char text[64] = "0";
    for (int digits = DBL_DIG; value != 0.0 && digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (digits < DBL_DECIMAL_DIG && strtod(text, NULL) == value)
            break;
    }
    put_printed(out, text, always_point);
}

void writer_single(writer *out, double value)
{
    const float single = (float)value;
    char text[64] = "0";
    for (int digits = FLT_DIG; single != 0.0F && digits <= FLT_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, (double)single);
        if (strtof(text, NULL) == single)
            break;
    }
    put_printed(out, text, true);
}

void writer_number(writer *out, double value)
{
    if (isfinite(value))
        put_digits(out, value, false);
    else
        writer_put(out, isnan(value) ? ".nan" : value > 0.0 ? ".inf" : "-.inf");
}

void writer_real(writer *out, double value)
{
    if (isfinite(value))
        put_digits(out, value, true);
    else
        writer_number(out, value);
}

uint32_t take_character(const char **text)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return REPLACEMENT_CHARACTER;
    const int more = bytes[0] >= 0xF0 ? 3 : bytes[0] >= 0xE0 ? 2 : 1;
    uint32_t character = bytes[0] & (0x3FU >> more);
    for (int k = 1; k <= more; k++) {
        if ((bytes[k] & 0xC0) != 0x80)
            return REPLACEMENT_CHARACTER;
        character = character << 6 | (bytes[k] & 0x3FU);
    }
    if (character < least[more] || character > 0x10FFFF || (character & ~0x7FFU) == 0xD800)
        return REPLACEMENT_CHARACTER;
    *text += more;
    return character;
}

bool is_hidden_character(uint32_t character)
{
    static const uint32_t ranges[][2] = {{0x00, 0x1F},     {0x7F, 0x9F},     {0x061C, 0x061C},
                                         {0x200E, 0x200F}, {0x2028, 0x202E}, {0x2066, 0x2069},
                                         {0xFEFF, 0xFEFF}, {0xFFFE, 0xFFFF}};
    for (size_t k = 0; k < sizeof ranges / sizeof *ranges; k++)
        if (character >= ranges[k][0] && character <= ranges[k][1])
            return true;
    return false;
}

void writer_character(writer *out, uint32_t character)
{
    static const unsigned char leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    const size_t more = character >= 0x10000 ? 3 : character >= 0x800 ? 2 : character >= 0x80;
    unsigned char bytes[4];
    for (size_t k = more; k > 0; k--, character >>= 6)
        bytes[k] = (unsigned char)(0x80 | (character & 0x3F));
    bytes[0] = (unsigned char)(leads[more] | character);
    writer_bytes(out, (const char *)bytes, more + 1);
}
