#include "io/matrix_text.h"

#include "io/characters.h"
#include "io/number.h"

static const char FULL_PRECISION_ADVICE[] =
    "Paste the output of mat2str(M, 17) instead, or save the matrix as CSV or in a MAT-file.";

typedef struct {
    grid *numbers;
    const node *scalar;
    locator places;
    const char *at;
    place row_start;
    int depth;
    bool nested;  /* each row has brackets of its own, so line breaks mean nothing */
    bool one_row; /* the text is one row of a list */
    bool after_comma, after_value;
    const char *value_end;
} scan;

static place here(scan *text)
{
    return text->scalar->verbatim ? locate(&text->places, text->at) : text->scalar->at;
}

static bool refuse(scan *text, const char *advice, const char *fault)
{
    return READER_FAIL(text->numbers->in, here(text), advice, "%s %s", text->numbers->result.name,
                       fault);
}

static bool refuse_brackets(scan *text)
{
    return refuse(text, "Write it as [0 1; 0 0] or as [[0, 1], [0, 0]].",
                  "has brackets or rows that do not match");
}

/* Blanks, line breaks and comments. */
static const char *skip_layout(const char *at)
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

static bool end_row(scan *text)
{
    text->after_comma = text->after_value = false;
    if (text->one_row)
        return *text->at != ';' || *skip_layout(text->at + 1) == '\0' || refuse_brackets(text);
    return grid_end_row(text->numbers, text->row_start);
}

static bool take_ellipsis(scan *text)
{
    const char *rest = skip_blanks(text->at + 3);
    if (text->nested || !is_one_of(*rest, "\n%"))
        return refuse(text,
                      "Print it in full, after numpy.set_printoptions(threshold=sys.maxsize), or "
                      "save it as CSV.",
                      "has entries left out, where '...' stands");
    text->at = line_end(rest);
    text->at += *text->at == '\n';
    return true;
}

static bool take_number(scan *text)
{
    const char *start = text->at, *end = start;
    while (*end && !is_one_of(*end, ",;[]\n%#") && blank_length(end) == 0)
        end++;
    const bool is_factor = text->numbers->count == 0 && text->depth == 0 && starts_number(start) &&
                           (end[-1] == '*' || *skip_blanks(end) == '*');
    if (starts_with(start, "eye(") || starts_with(start, "np.eye("))
        return refuse(text,
                      "For Q and R, one number stands for that multiple of the identity; B1 is the "
                      "identity where it is absent.",
                      "is an expression, and those are not evaluated");
    if (is_factor || starts_with(start, "Common scale"))
        return refuse(text, FULL_PRECISION_ADVICE,
                      "has a scale factor before it, as in a display that has lost digits");
    if (matrix_text_is_display_heading(start))
        return refuse(text, FULL_PRECISION_ADVICE,
                      "is a display that is split into ranges of columns");
    if (text->nested && text->depth != 2)
        return refuse_brackets(text);
    if (text->numbers->in_row == 0)
        text->row_start = here(text);
    const bool tight = text->after_comma && start == text->value_end + 1;
    if (!grid_add(text->numbers, start, (size_t)(end - start), here(text),
                  tight ? AFTER_TIGHT_COMMA : AFTER_GAP))
        return false;
    text->at = text->value_end = end;
    text->after_comma = false;
    text->after_value = true;
    return true;
}

static bool take_mark(scan *text)
{
    switch (*text->at) {
    case ',':
        if (!text->after_value)
            return refuse(text, "Give a number there; a zero is written as 0.",
                          "has an empty entry before this comma");
        text->after_value = false;
        text->after_comma = true;
        return true;
    case '[':
        text->after_value = false;
        return ++text->depth <= 1 + text->nested || refuse_brackets(text);
    case ']':
        if (text->depth == 0 || (text->depth == 2 && text->numbers->in_row == 0))
            return refuse_brackets(text);
        text->depth--;
        if (!end_row(text))
            return false;
        text->after_value = true;
        return true;
    case ';':
        return text->depth < 2 ? end_row(text) : refuse_brackets(text);
    default:
        return text->nested || end_row(text);
    }
}

/* Up to the closing bracket, or to the end of a text without brackets. */
static bool take_rows(scan *text)
{
    const bool bracketed = *text->at == '[';
    text->nested = bracketed && !text->one_row && *skip_layout(text->at + 1) == '[';
    do {
        text->at = skip_blanks(text->at);
        if (*text->at == '\0')
            return text->depth == 0 ? end_row(text) : refuse_brackets(text);
        if (is_one_of(*text->at, "%#")) {
            text->at = line_end(text->at);
        } else if (is_one_of(*text->at, ",;[]\n")) {
            if (!(*text->at == '[' && !bracketed ? refuse_brackets(text) : take_mark(text)))
                return false;
            text->at++;
        } else if (!(starts_with(text->at, "...") ? take_ellipsis(text) : take_number(text))) {
            return false;
        }
    } while (!bracketed || text->depth > 0);
    return true;
}

/* Closes the call, and takes a transpose and a semicolon. */
static bool take_ending(scan *text, matrix_call call, bool *transposed)
{
    const char *at = skip_layout(text->at);
    if (call == CALL_ARRAY && *at == ',' && starts_with(skip_layout(at + 1), "dtype=float"))
        at += strcspn(at, ")");
    const bool closed = call == CALL_NONE || *at == ')';
    at += call != CALL_NONE && closed;
    *transposed = *at == '\'' || starts_with(at, ".'") || starts_with(at, ".T");
    at = skip_layout(at + (*transposed ? 1 + (*at == '.') : 0));
    text->at = skip_layout(at + (*at == ';'));
    return (closed && *text->at == '\0') ||
           refuse(text, "Give the numbers alone; expressions are not evaluated.",
                  "goes on after its closing bracket");
}

static scan scan_of(grid *numbers, const node *scalar)
{
    return (scan){.numbers = numbers,
                  .scalar = scalar,
                  .places = {scalar->text, scalar->at},
                  .at = skip_layout(scalar->text),
                  .value_end = scalar->text};
}

/* Without brackets, 0,5 is one number to half of the world. */
static bool is_no_decimal_comma(grid *numbers, const node *scalar)
{
    double value = 0.0;
    if (!strchr(scalar->text, ',') ||
        number_parse(scalar->text, (size_t)scalar->count, ',', &value) != NUMBER_FINITE)
        return true;
    number_refuse(numbers->in, scalar->at, numbers->result.name, scalar->text,
                  (size_t)scalar->count);
    return false;
}

bool matrix_text_add_row(grid *numbers, const node *scalar)
{
    scan text = scan_of(numbers, scalar);
    text.one_row = true;
    bool transposed = false;
    return is_no_decimal_comma(numbers, scalar) && take_rows(&text) &&
           take_ending(&text, CALL_NONE, &transposed) && (!transposed || refuse_brackets(&text));
}

/* Applies diag() or the transpose, after which the shape is no longer open. */
static bool rearrange(reader *in, written_matrix *result, bool diagonal)
{
    const matrix given = result->values;
    const int count = given.rows * given.cols;
    if (diagonal && given.rows > 1 && given.cols > 1)
        return READER_FAIL(in, result->at, "Give diag a flat list of numbers.",
                           "%s is diag of a matrix", result->name);
    result->values = diagonal ? matrix_new(&in->pool, count, count)
                              : matrix_new(&in->pool, given.cols, given.rows);
    result->form = FORM_ROWS;
    if (!result->values.data)
        return reader_no_memory(in);
    if (!diagonal)
        matrix_transpose(result->values, given);
    for (int k = 0; diagonal && k < count; k++)
        AT(result->values, k, k) = given.data[k];
    return true;
}

bool matrix_text_read(reader *in, const node *scalar, const char *name, written_matrix *result)
{
    grid numbers = grid_start(in, name, scalar->at);
    scan text = scan_of(&numbers, scalar);
    matrix_call call = CALL_NONE;
    text.at = matrix_text_skip_opening(text.at, &call);
    const bool bracketed = *text.at == '[';
    bool transposed = false;
    const bool complete = is_no_decimal_comma(&numbers, scalar) && take_rows(&text) &&
                          take_ending(&text, call, &transposed);
    if (!grid_finish(&numbers, complete, result))
        return false;
    if (result->values.rows == 1 && !text.nested)
        result->form = result->values.cols == 1 && !bracketed ? FORM_NUMBER : FORM_FLAT;
    return (call != CALL_DIAGONAL && !transposed) || rearrange(in, result, call == CALL_DIAGONAL);
}
