#include "io/text/encoding.h"

#include "io/text/characters.h"

#include <stdint.h>
#include <stdlib.h>

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD, BROKEN = 0x110000, END_OF_FILE = 0x1A };

typedef struct {
    const unsigned char *at, *end;
    int width; /* of a code unit */
    bool big_endian;
    bool guessed; /* some byte was taken for Windows-1252 */
} text_decoder;

/* By the byte-order mark, or by where the zeros of a first ASCII character lie. */
static text_decoder detect(const source *bytes)
{
    const unsigned char *b = (const unsigned char *)bytes->text;
    text_decoder decoder = {.at = b, .end = b + bytes->length, .width = 1};
    if (bytes->length < 2)
        return decoder;
    const bool little = (b[0] == 0xFF && b[1] == 0xFE) || (b[0] != 0 && b[1] == 0);
    const bool big = (b[0] == 0xFE && b[1] == 0xFF) || (b[0] == 0 && b[1] != 0);
    if (bytes->length >= 4 && (little ? !b[2] && !b[3] : !b[0] && !b[1] && b[3]))
        decoder.width = 4;
    else if (little || big)
        decoder.width = 2;
    decoder.big_endian = !little;
    return decoder;
}

static uint32_t next_unit(text_decoder *decoder)
{
    if (decoder->end - decoder->at < decoder->width) {
        decoder->at = decoder->end;
        return BROKEN;
    }
    uint32_t unit = 0;
    for (int k = 0; k < decoder->width; k++)
        unit = unit << 8 | decoder->at[decoder->big_endian ? k : decoder->width - 1 - k];
    decoder->at += decoder->width;
    return unit;
}

static bool is_surrogate(uint32_t code)
{
    return code >= 0xD800 && code < 0xE000;
}

static uint32_t next_wide(text_decoder *decoder)
{
    const uint32_t high = next_unit(decoder);
    if (!is_surrogate(high))
        return high;
    const uint32_t low = next_unit(decoder);
    return high < 0xDC00 && is_surrogate(low) && low >= 0xDC00
               ? 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00)
               : BROKEN;
}

static uint32_t from_windows_1252(unsigned char byte)
{
    static const uint16_t unlike_latin_1[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte < 0xA0 ? unlike_latin_1[byte - 0x80] : byte;
}

/* Byte by byte, because a file that was edited on two systems mixes both encodings. */
static uint32_t next_narrow(text_decoder *decoder)
{
    static const uint32_t least[] = {0x80, 0x80, 0x800, 0x10000};
    const unsigned char first = *decoder->at++;
    if (first < 0x80)
        return first;
    const int more = first >= 0xF8 ? 0 : (first >= 0xC0) + (first >= 0xE0) + (first >= 0xF0);
    uint32_t code = first & (0x3FU >> more);
    int taken = 0;
    for (; taken < more && decoder->at + taken < decoder->end &&
           is_continuation((char)decoder->at[taken]);
         taken++)
        code = code << 6 | (decoder->at[taken] & 0x3FU);
    if (taken == more && code >= least[more] && code < BROKEN && !is_surrogate(code)) {
        decoder->at += more;
        return code;
    }
    decoder->guessed = true;
    return from_windows_1252(first);
}

/* `target` may be NULL. Returns the length. */
static size_t put_utf8(char *target, uint32_t code)
{
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    if (target) {
        target[0] = (char)(more ? 0xFF80U >> more | code >> 6 * more : code);
        for (int k = 1; k <= more; k++)
            target[k] = (char)(0x80 | (code >> 6 * (more - k) & 0x3F));
    }
    return (size_t)more + 1;
}

/* What stands for the character in clean text; BYTE_ORDER_MARK for nothing. */
static uint32_t clean(uint32_t code, uint32_t before, bool last)
{
    if (code == '\n' && before == '\r')
        return BYTE_ORDER_MARK;
    if (code == '\r' || code == '\f' || code == 0x85 || code == 0x2028 || code == 0x2029)
        return '\n';
    if (code == END_OF_FILE && last)
        return BYTE_ORDER_MARK;
    if ((code >= 0x7F && code < 0xA0) || code == 0xFFFE || code == 0xFFFF)
        return REPLACEMENT;
    return code;
}

static bool refuse_character(reader *in, place at, uint32_t code)
{
    if (code >= BROKEN)
        return READER_FAIL(in, at, "Save the file again, as UTF-8.",
                           "the file starts as UTF-16 or UTF-32, but is cut or broken here");
    return READER_FAIL(in, at,
                       "Check that this is the right file, and save it as plain text in UTF-8.",
                       "this is not text: it holds the control character U+%04X", (unsigned)code);
}

typedef struct {
    size_t length;
    bool grows; /* at some point, so that it cannot be written over its bytes */
    place first_guess;
} conversion;

/* Only measures where `target` is NULL. */
static bool convert(reader *in, text_decoder decoder, char *target, conversion *result)
{
    const unsigned char *start = decoder.at;
    place at = {1, 1};
    *result = (conversion){0};
    for (uint32_t before = 0; decoder.at < decoder.end;) {
        const uint32_t given = decoder.width == 1 ? next_narrow(&decoder) : next_wide(&decoder);
        const uint32_t code = clean(given, before, decoder.at == decoder.end);
        before = given;
        if (code == BYTE_ORDER_MARK)
            continue;
        if (code >= BROKEN || (code < ' ' && code != '\n' && code != '\t'))
            return refuse_character(in, at, code);
        if (decoder.guessed && result->first_guess.line == 0)
            result->first_guess = at;
        result->length += put_utf8(target ? target + result->length : NULL, code);
        result->grows |= result->length > (size_t)(decoder.at - start);
        at = code == '\n' ? (place){at.line + 1, 1} : (place){at.line, at.column + 1};
    }
    return true;
}

static bool is_plain_ascii(const source *bytes)
{
    for (size_t k = 0; k < bytes->length; k++) {
        const unsigned char byte = (unsigned char)bytes->text[k];
        if ((byte < ' ' || byte > '~') && byte != '\n' && byte != '\t')
            return false;
    }
    return true;
}

static uint32_t word_at(const char *bytes, int index, bool big_endian)
{
    uint32_t word = 0;
    for (int k = 0; k < 4; k++)
        word = word << 8 | (unsigned char)bytes[4 * index + (big_endian ? k : 3 - k)];
    return word;
}

/* Version 4 has no signature, only five words: type, rows, columns, complex, length of the name. */
static bool is_version_4(const char *bytes, bool big_endian)
{
    const uint32_t name_length = word_at(bytes, 4, big_endian);
    return word_at(bytes, 0, big_endian) < 5000 && word_at(bytes, 3, big_endian) <= 1 &&
           name_length >= 2 && name_length <= 256;
}

bool is_mat_header(const char *bytes, size_t length)
{
    if (length < 20)
        return false;
    return (memcmp(bytes, "MATLAB ", 7) == 0 && memcmp(bytes + 10, " MAT-file", 9) == 0) ||
           is_version_4(bytes, false) || is_version_4(bytes, true);
}

static bool is_no_other_format(reader *in, const source *bytes)
{
    if (is_mat_header(bytes->text, bytes->length))
        return READER_FAIL(in, (place){0}, "Open a MAT-file by its own path, as a model.",
                           "this is a MAT-file, where text is expected");
    if (strncmp(bytes->text, "PK\3\4", 4) == 0 || strncmp(bytes->text, "\x93NUMPY", 6) == 0)
        return READER_FAIL(in, (place){0},
                           "Save each matrix as CSV, or all of them with scipy.io.savemat.",
                           "this is a NumPy file, a spreadsheet or an archive, and not text");
    return true;
}

bool source_decode(reader *in, source *bytes)
{
    bytes->text[bytes->length] = '\0';
    if (is_plain_ascii(bytes))
        return true;
    const text_decoder decoder = detect(bytes);
    conversion result;
    if (!is_no_other_format(in, bytes) || !convert(in, decoder, NULL, &result))
        return false;
    char *text = result.grows ? malloc(result.length + 1) : bytes->text;
    if (!text)
        return reader_no_memory(in);
    convert(in, decoder, text, &result);
    text[result.length] = '\0';
    if (text != bytes->text)
        free(bytes->text);
    *bytes = (source){text, result.length};
    return result.first_guess.line == 0 ||
           reader_note(in, result.first_guess, "If a name looks wrong, save the file as UTF-8.",
                       "this is not UTF-8, and was read as Windows-1252");
}

void replace_broken_utf8(char *text)
{
    const unsigned char *start = (const unsigned char *)text;
    for (text_decoder decoder = {.at = start, .end = start + strlen(text)};
         decoder.at < decoder.end;) {
        next_narrow(&decoder);
        if (decoder.guessed)
            text[decoder.at - start - 1] = '?';
        decoder.guessed = false;
    }
}
