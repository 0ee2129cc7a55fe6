#include "io/matrix/matrix_text.h"

#include "io/text/characters.h"
#include "io/text/matrix_syntax.h"
#include "io/text/number.h"

static const char FULL_PRECISION_ADVICE[] =
    "Paste the output of mat2str(M, 17) instead, or save the matrix as CSV or in a MAT-file.";

typedef struct {
    number_grid *grid;
    const node *scalar;
    locator places;
    const char *at;
    place row_start;
    int depth;
    bool nested;  /* each row has brackets of its own, so line breaks mean nothing */
    bool one_row; /* the text is one row of a list */
    bool after_comma, after_value;
    const char *value_end;
} text_scanner;

static place here(text_scanner *scanner)
{
    return scanner->scalar->verbatim ? locate(&scanner->places, scanner->at) : scanner->scalar->at;
}

static bool refuse(text_scanner *scanner, const char *advice, const char *fault)
{
    return READER_FAIL(scanner->grid->in, here(scanner), advice, "%s %s",
                       scanner->grid->result.name, fault);
}

static bool refuse_brackets(text_scanner *scanner)
{
    return refuse(scanner, "Write it as [0 1; 0 0] or as [[0, 1], [0, 0]].",
                  "has brackets or rows that do not match");
}

static bool end_row(text_scanner *scanner)
{
    scanner->after_comma = scanner->after_value = false;
    if (scanner->one_row)
        return *scanner->at != ';' || *skip_layout(scanner->at + 1) == '\0' ||
               refuse_brackets(scanner);
    return grid_end_row(scanner->grid, scanner->row_start);
}

static bool take_ellipsis(text_scanner *scanner)
{
    const char *rest = skip_blanks(scanner->at + 3);
    if (scanner->nested || !is_one_of(*rest, "\n%"))
        return refuse(scanner,
                      "Print it in full, after numpy.set_printoptions(threshold=sys.maxsize), or "
                      "save it as CSV.",
                      "has entries left out, where '...' stands");
    scanner->at = line_end(rest);
    scanner->at += *scanner->at == '\n';
    return true;
}

static bool take_number(text_scanner *scanner)
{
    const char *start = scanner->at, *end = start;
    while (*end && !is_one_of(*end, ",;[]\n%#") && blank_length(end) == 0)
        end++;
    const bool is_factor = scanner->grid->count == 0 && scanner->depth == 0 &&
                           starts_number(start) && (end[-1] == '*' || *skip_blanks(end) == '*');
    if (starts_with(start, "np.") || starts_with(start, "numpy."))
        return refuse(scanner, "Write it in MATLAB's syntax, as in eye(2).",
                      "is an expression of NumPy's, and those are not evaluated");
    if (is_factor || starts_with(start, "Common scale"))
        return refuse(scanner, FULL_PRECISION_ADVICE,
                      "has a scale factor before it, as in a display that has lost digits");
    if (matrix_text_is_display_heading(start))
        return refuse(scanner, FULL_PRECISION_ADVICE,
                      "is a display that is split into ranges of columns");
    if (scanner->nested && scanner->depth != 2)
        return refuse_brackets(scanner);
    if (scanner->grid->in_row == 0)
        scanner->row_start = here(scanner);
    const bool tight = scanner->after_comma && start == scanner->value_end + 1;
    const bool is_dot =
        is_word(start, (size_t)(end - start), "\u22C5"); /* Julia's structural zero */
    if (!grid_add(scanner->grid, is_dot ? "0" : start, is_dot ? 1 : (size_t)(end - start),
                  here(scanner), tight ? AFTER_TIGHT_COMMA : AFTER_GAP))
        return false;
    scanner->at = scanner->value_end = end;
    scanner->after_comma = false;
    scanner->after_value = true;
    return true;
}

static bool take_mark(text_scanner *scanner)
{
    switch (*scanner->at) {
    case ',':
        if (!scanner->after_value)
            return refuse(scanner, "Give a number there; a zero is written as 0.",
                          "has an empty entry before this comma");
        scanner->after_value = false;
        scanner->after_comma = true;
        return true;
    case '[':
        scanner->after_value = false;
        return ++scanner->depth <= 1 + scanner->nested || refuse_brackets(scanner);
    case ']':
        if (scanner->depth == 0 || (scanner->depth == 2 && scanner->grid->in_row == 0))
            return refuse_brackets(scanner);
        scanner->depth--;
        if (!end_row(scanner))
            return false;
        scanner->after_value = true;
        return true;
    case ';':
        return scanner->depth < 2 ? end_row(scanner) : refuse_brackets(scanner);
    default:
        return scanner->nested || end_row(scanner);
    }
}

/* Up to the closing bracket, or to the end of a text without brackets. */
static bool take_rows(text_scanner *scanner)
{
    const bool bracketed = *scanner->at == '[';
    scanner->nested = bracketed && !scanner->one_row && *skip_layout(scanner->at + 1) == '[';
    do {
        scanner->at = skip_blanks(scanner->at);
        if (*scanner->at == '\0')
            return scanner->depth == 0 ? end_row(scanner) : refuse_brackets(scanner);
        if (is_one_of(*scanner->at, "%#")) {
            scanner->at = line_end(scanner->at);
        } else if (is_one_of(*scanner->at, ",;[]\n")) {
            if (!(*scanner->at == '[' && !bracketed ? refuse_brackets(scanner)
                                                    : take_mark(scanner)))
                return false;
            scanner->at++;
        } else if (!(starts_with(scanner->at, "...") ? take_ellipsis(scanner)
                                                     : take_number(scanner))) {
            return false;
        }
    } while (!bracketed || scanner->depth > 0);
    return true;
}

/* Closes the call, and takes a transpose and a semicolon. */
static bool take_ending(text_scanner *scanner, matrix_call call, bool *transposed)
{
    const char *at = skip_layout(scanner->at);
    if (call == CALL_ARRAY && *at == ',' && starts_with(skip_layout(at + 1), "dtype=float"))
        at += strcspn(at, ")");
    const bool closed = call == CALL_NONE || *at == ')';
    at += call != CALL_NONE && closed;
    *transposed = *at == '\'' || starts_with(at, ".'") || starts_with(at, ".T");
    at = skip_layout(at + (*transposed ? 1 + (*at == '.') : 0));
    scanner->at = skip_layout(at + (*at == ';'));
    return (closed && *scanner->at == '\0') ||
           refuse(scanner, "Give the numbers alone, or an expression in MATLAB's syntax.",
                  "goes on after its closing bracket");
}

static text_scanner scanner_for(number_grid *grid, const node *scalar)
{
    return (text_scanner){.grid = grid,
                          .scalar = scalar,
                          .places = {scalar->text, scalar->at},
                          .at = skip_layout(scalar->text),
                          .value_end = scalar->text};
}

/* Without brackets, 0,5 is one number to half of the world. */
static bool is_no_decimal_comma(number_grid *grid, const node *scalar)
{
    double value = 0.0;
    if (!strchr(scalar->text, ',') ||
        number_parse(scalar->text, (size_t)scalar->count, ',', &value) != NUMBER_FINITE)
        return true;
    number_refuse(grid->in, scalar->at, grid->result.name, scalar->text, (size_t)scalar->count);
    return false;
}

bool matrix_text_add_row(number_grid *grid, const node *scalar)
{
    text_scanner scanner = scanner_for(grid, scalar);
    scanner.one_row = true;
    bool transposed = false;
    return is_no_decimal_comma(grid, scalar) && take_rows(&scanner) &&
           take_ending(&scanner, CALL_NONE, &transposed) &&
           (!transposed || refuse_brackets(&scanner));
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
    number_grid grid = grid_start(in, name, scalar->at);
    text_scanner scanner = scanner_for(&grid, scalar);
    matrix_call call = CALL_NONE;
    scanner.at = matrix_text_skip_opening(scanner.at, &call);
    long shown[2] = {0};
    scanner.at = matrix_text_skip_julia_heading(scanner.at, shown);
    const bool bracketed = *scanner.at == '[';
    bool transposed = false;
    const bool complete = is_no_decimal_comma(&grid, scalar) && take_rows(&scanner) &&
                          take_ending(&scanner, call, &transposed);
    if (!grid_finish(&grid, complete, result))
        return false;
    if (shown[0] > 0 && (result->values.rows != shown[0] || result->values.cols != shown[1]))
        return READER_FAIL(in, scalar->at, "Paste all of it, or the output of repr(M).",
                           "%s does not have the size of %ld by %ld that its first line states",
                           name, shown[0], shown[1]);
    if (shown[1] == 1)
        result->form = FORM_FLAT;
    if (result->values.rows == 1 && !scanner.nested)
        result->form = result->values.cols == 1 && !bracketed ? FORM_NUMBER : FORM_FLAT;
    return (call != CALL_DIAGONAL && !transposed) || rearrange(in, result, call == CALL_DIAGONAL);
}
