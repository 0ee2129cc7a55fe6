/* Classes of characters in UTF-8 text that ends in a zero byte. Unlike <ctype.h>, they are the
 * same in every locale. */
#ifndef SLQ_CHARACTERS_H
#define SLQ_CHARACTERS_H

#include "io/text/place.h"

#include <stdbool.h>
#include <string.h>

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char lower_case(char c)
{
    return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c;
}

static inline bool is_letter(char c)
{
    return lower_case(c) >= 'a' && lower_case(c) <= 'z';
}

static inline bool is_word_character(char c)
{
    return is_letter(c) || is_digit(c) || c == '_';
}

static inline bool is_continuation(char c)
{
    return ((unsigned char)c & 0xC0) == 0x80;
}

static inline bool is_one_of(char c, const char *set)
{
    while (*set && *set != c)
        set++;
    return *set != '\0';
}

/* In any letter case. */
static inline bool starts_with(const char *text, const char *start)
{
    while (*start && lower_case(*text) == lower_case(*start)) {
        text++;
        start++;
    }
    return *start == '\0';
}

static inline bool is_word(const char *text, size_t length, const char *word)
{
    return starts_with(text, word) && length == strlen(word);
}

/* The bytes of the blank here, or 0: a space, a tab, or a no-break, thin or zero-width space. */
static inline size_t blank_length(const char *at)
{
    const unsigned char *byte = (const unsigned char *)at;
    if (byte[0] < 0xC2)
        return byte[0] == ' ' || byte[0] == '\t';
    if (byte[0] == 0xC2)
        return byte[1] == 0xA0 ? 2 : 0;
    if (byte[0] == 0xE2 && byte[1] == 0x80)
        return (byte[2] >= 0x80 && byte[2] <= 0x8B) || byte[2] == 0xAF ? 3 : 0;
    return 0;
}

static inline const char *skip_blanks(const char *at)
{
    for (size_t length = blank_length(at); length > 0; length = blank_length(at))
        at += length;
    return at;
}

/* A comment as in JavaScript, or the fence around code that was copied from Markdown. */
static inline bool is_foreign_comment(const char *line)
{
    return starts_with(line, "//") || starts_with(line, "```");
}

static inline const char *line_end(const char *at)
{
    return at + strcspn(at, "\n");
}

/* Finds the places of characters, in time that is linear while they are asked for in order. */
typedef struct {
    const char *at;
    place where;
} locator;

static inline place locate(locator *from, const char *target)
{
    for (; from->at < target; from->at++)
        if (*from->at == '\n')
            from->where = (place){from->where.line + 1, 1};
        else if (!is_continuation(*from->at))
            from->where.column++;
    return from->where;
}

#endif
