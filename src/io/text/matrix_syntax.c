#include "io/text/matrix_syntax.h"

#include "io/text/characters.h"

#include <stdlib.h>

const char *skip_layout(const char *at)
{
    for (at = skip_blanks(at); is_one_of(*at, "\n%#"); at = skip_blanks(at))
        at = *at == '\n' ? at + 1 : line_end(at);
    return at;
}

const char *skip_assignment(const char *text)
{
    const char *at = text;
    while (is_letter(*text) && is_word_character(*at))
        at++;
    return at > text && *skip_blanks(at) == '=' ? skip_layout(skip_blanks(at) + 1) : text;
}

const char *matrix_text_skip_julia_heading(const char *text, long size[2])
{
    static const char times[] = "\u00D7";
    if (!is_digit(*text))
        return text;
    char *at = NULL;
    const long rows = strtol(text, &at, 10);
    const bool is_matrix = starts_with(at, times) && is_digit(at[strlen(times)]);
    if (!is_matrix && !starts_with(at, "-element "))
        return text;
    const char *end = line_end(at);
    while (is_one_of(end[-1], " \t"))
        end--;
    if (end[-1] != ':')
        return text;
    if (size) {
        size[0] = rows;
        size[1] = is_matrix ? strtol(at + strlen(times), NULL, 10) : 1;
    }
    return skip_layout(end);
}

const char *matrix_text_skip_opening(const char *text, matrix_call *call)
{
    text = skip_assignment(text);
    const char *at = text + (starts_with(text, "np.") ? 3 : starts_with(text, "numpy.") ? 6 : 0);
    const matrix_call found = starts_with(at, "diag(") ? CALL_DIAGONAL
                              : starts_with(at, "array(") || starts_with(at, "matrix(") ? CALL_ARRAY
                                                                                        : CALL_NONE;
    if (call)
        *call = found;
    return found == CALL_NONE ? text : skip_layout(strchr(at, '(') + 1);
}

bool matrix_text_is_display_heading(const char *text)
{
    return starts_with(text, "Column ") || starts_with(text, "Columns ") ||
           starts_with(text, "Common scale");
}
