#include "io/expression/statements.h"

#include "io/text/characters.h"

const char *skip_continued_blanks(const char *at)
{
    for (at = skip_blanks(at); starts_with(at, "..."); at = skip_blanks(at)) {
        at = line_end(at);
        at += *at == '\n';
    }
    return at;
}

static bool is_block_mark(const char *at, char brace)
{
    return is_one_of(at[0], "%#") && at[1] == brace && skip_blanks(at + 2) == line_end(at);
}

const char *skip_comment(const char *start, const char *at)
{
    const char *before = at;
    while (before > start && is_one_of(before[-1], " \t"))
        before--;
    int depth = (before == start || before[-1] == '\n') && is_block_mark(at, '{');
    for (at = line_end(at); depth > 0 && *at; at = line_end(at)) {
        at = skip_blanks(at + 1);
        depth += is_block_mark(at, '{') - is_block_mark(at, '}');
    }
    return at;
}

const char *skip_token(const char *start, const char *at)
{
    if (is_one_of(*at, "%#"))
        return skip_comment(start, at);
    if (starts_with(at, "..."))
        return skip_continued_blanks(at);
    const bool after_value =
        at > start && (is_word_character(at[-1]) || is_one_of(at[-1], ")]}'."));
    if (*at != '"' && (*at != '\'' || after_value))
        return at + 1;
    for (const char *end = at + 1; *end && *end != '\n'; end++)
        if (*end == *at && *++end != *at)
            return end;
    return at + 1; /* never closed, so a transpose after a blank */
}

const char *find_outside_brackets(const char *text, const char *characters)
{
    const char *at = text;
    for (size_t depth = 0; *at && (depth > 0 || !is_one_of(*at, characters));
         at = skip_token(text, at))
        if (is_one_of(*at, "([{"))
            depth++;
        else if (is_one_of(*at, ")]}") && depth > 0)
            depth--;
    return at;
}

size_t name_length(const char *at)
{
    size_t length = 0;
    while (is_letter(*at) &&
           (is_word_character(at[length]) || (at[length] == '.' && is_letter(at[length + 1]))))
        length++;
    return length;
}
