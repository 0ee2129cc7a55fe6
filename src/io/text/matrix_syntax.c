#include "io/text/matrix_syntax.h"

#include "io/text/characters.h"

const char *skip_layout(const char *at)
{
    for (at = skip_blanks(at); is_one_of(*at, "\n%#"); at = skip_blanks(at))
        at = *at == '\n' ? at + 1 : line_end(at);
    return at;
}

const char *matrix_text_skip_opening(const char *text, matrix_call *call)
{
    const char *at = text;
    while (is_letter(*text) && is_word_character(*at))
        at++;
    if (at > text && *skip_blanks(at) == '=')
        text = skip_layout(skip_blanks(at) + 1);
    at = text + (starts_with(text, "np.") ? 3 : starts_with(text, "numpy.") ? 6 : 0);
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
