/* Telling a YAML model from a script, and from a listing of printed matrices. */
#include "io/expression/statements.h"
#include "io/model/model_read.h"
#include "io/text/characters.h"
#include "io/text/matrix_syntax.h"

/* The "=" of a line "name = ...", or NULL. */
static const char *equals_sign_of(const char *line)
{
    const char *after = skip_blanks(line + name_length(line));
    return name_length(line) > 0 && after[0] == '=' && after[1] != '=' ? after : NULL;
}

/* "A = [[0. 1.] ..." is "A: [[0. 1.] ...", so a listing has every form of matrix that a model has.
 */
static bool read_listing(reader *in, const source *text, const char *path, slq_model **model)
{
    char *start = pool_take(&in->pool, 2 * text->length + 1, 1), *end = start;
    if (!start)
        return reader_no_memory(in);
    for (const char *line = text->text; *line;) {
        const char *equals = equals_sign_of(line),
                   *next = line_end(line) + (*line_end(line) == '\n');
        if (equals) {
            memcpy(end, line, name_length(line));
            end = stpcpy(end + name_length(line), ": ");
            for (const char *at = line + name_length(line) + 1; at < equals; at++)
                *end++ = ' ';
            line = equals + 1;
        } else {
            *end++ = ' '; /* YAML wants a value indented below its key */
        }
        memcpy(end, line, (size_t)(next - line));
        end += next - line;
        line = next;
    }
    return read_model(in, &(source){start, (size_t)(end - start)}, path, model);
}

bool read_any_text(reader *in, const source *text, const char *path, slq_model **model)
{
    const char *extension = in->label ? strrchr(in->label, '.') : NULL,
               *first = skip_layout(text->text);
    if (extension && is_word(extension, strlen(extension), ".m"))
        return read_script(in, text, path, model);
    const size_t length = name_length(first);
    const bool clears = (is_word(first, length, "clear") || is_word(first, length, "clc") ||
                         is_word(first, length, "close")) &&
                        *skip_blanks(first + length) != ':';
    if (!clears && !equals_sign_of(first))
        return read_model(in, text, path, model);
    const bool is_script =
        clears || ((strchr(first, ';') || strstr(first, "lqr(")) && !strstr(first, "[["));
    return (is_script ? read_script : read_listing)(in, text, path, model);
}
