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

static const char *next_line(const char *line)
{
    return line_end(line) + (*line_end(line) == '\n');
}

static bool has_key(const char *line)
{
    return name_length(line) > 0 && *skip_blanks(line + name_length(line)) == ':';
}

/* The first line that starts with this name and then this sign; or NULL. */
static const char *find_line(const char *text, const char *name, char sign)
{
    for (const char *line = text; *line; line = next_line(line))
        if (is_word(line, name_length(line), name) && *skip_blanks(line + strlen(name)) == sign)
            return line;
    return NULL;
}

static bool gives(const char *text, const char *name)
{
    return find_line(text, name, '=') || find_line(text, name, ':');
}

static bool has_zero_feedthrough(const char *text)
{
    const char *line = find_line(text, "D", '='), *value = line ? strchr(line, '=') + 1 : NULL;
    return value && !is_digit(value[strcspn(value, "123456789=:")]);
}

/* "A = [[0. 1.] ..." is "A: [[0. 1.] ...", so a listing has every form of matrix that a model has.
 * Where Python or Julia printed a system, its title and its caption are comments, and its C and D
 * are the measurement, as they are wherever D is zero. */
static bool read_listing(reader *in, const source *text, const char *path, slq_model **model)
{
    static const char weights[] = "\nQ: 1\n";
    char *start = pool_take(&in->pool, 2 * text->length + sizeof weights + 1, 1), *end = start;
    if (!start)
        return reader_no_memory(in);
    const char *first = skip_layout(text->text);
    const bool has_title = *first == '<' || starts_with(first, "StateSpace{Continuous");
    bool in_title = has_title;
    for (const char *line = text->text; *line;) {
        const char *equals = equals_sign_of(line), *next = next_line(line);
        in_title &= !equals;
        if (equals) {
            memcpy(end, line, name_length(line));
            end = stpcpy(end + name_length(line), ": ");
            for (const char *at = line + name_length(line) + 1; at < equals; at++)
                *end++ = ' ';
            line = equals + 1;
        } else if (in_title || starts_with(line, "Continuous-time state-space")) {
            *end++ = '#';
        } else if (!has_key(line)) {
            *end++ = ' '; /* YAML wants a value indented below its key */
        }
        memcpy(end, line, (size_t)(next - line));
        end += next - line;
        line = next;
    }
    if ((has_title || has_zero_feedthrough(text->text)) && !gives(text->text, "Q") &&
        !gives(text->text, "R"))
        end = stpcpy(end, weights);
    return read_model(in, &(source){start, (size_t)(end - start)}, path, model);
}

bool read_any_text(reader *in, const source *text, const char *path, slq_model **model)
{
    const char *extension = in->label ? strrchr(in->label, '.') : NULL,
               *first = skip_layout(text->text);
    if (extension && is_word(extension, strlen(extension), ".m"))
        return read_script(in, text, path, model);
    const size_t length = name_length(first);
    if (is_word(first, length, "import") && is_letter(*skip_blanks(first + length)))
        return READER_FAIL(
            in, (place){0},
            "Add numpy.savez('plant.npz', A=A, B=B, Q=Q, R=R) to it, run it, and open plant.npz.",
            "this is a Python program, and those are not followed");
    const bool clears = (is_word(first, length, "clear") || is_word(first, length, "clc") ||
                         is_word(first, length, "close")) &&
                        *skip_blanks(first + length) != ':';
    if (!clears && !equals_sign_of(first))
        return (find_line(first, "A", '=') && !find_line(first, "A", ':')
                    ? read_listing
                    : read_model)(in, text, path, model);
    const bool is_script =
        clears || ((strchr(first, ';') || strstr(first, "lqr(")) && !strstr(first, "[["));
    return (is_script ? read_script : read_listing)(in, text, path, model);
}
