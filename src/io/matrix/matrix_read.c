#include "io/matrix/matrix_read.h"

#include "io/matrix/matrix_expression.h"
#include "io/matrix/matrix_mapping.h"
#include "io/matrix/matrix_text.h"
#include "io/text/characters.h"
#include "io/text/number.h"
#include "io/yaml/values.h"

#include <stdio.h>

static const char ROWS_ADVICE[] = "Write it as a list of rows, as in [[0, 1], [0, 0]].";

/* Whether the scalar holds several numbers, as "0 1" does. */
static bool is_several(const node *value)
{
    double number = 0.0;
    return value->kind == NODE_SCALAR && strpbrk(value->text, " \t,;[") &&
           number_parse(value->text, (size_t)value->count, '.', &number) == NUMBER_INVALID;
}

static separation separation_of(const node *before, const node *item)
{
    return before && before->plain && item->plain && before->at.line == item->at.line &&
                   before->at.column + before->count + 1 == item->at.column
               ? AFTER_TIGHT_COMMA
               : AFTER_GAP;
}

/* A scalar that holds all the entries of a row. */
static bool add_entries(number_grid *grid, const node *scalar)
{
    if (matrix_text_add_row(grid, scalar))
        return true;
    grid->count -= (size_t)grid->in_row;
    grid->in_row = grid->tight_in_row = 0;
    return matrix_expression_add(grid, scalar, true);
}

static bool add_row(number_grid *grid, const node *row)
{
    const char *name = grid->result.name;
    if (row->kind == NODE_MAPPING || row->count == 0)
        return READER_FAIL(grid->in, row->at, ROWS_ADVICE, "row %d of %s is %s", grid->rows + 1,
                           name, row->count == 0 ? "empty" : "a mapping");
    if (row->kind == NODE_SCALAR && !add_entries(grid, row))
        return false;
    for (int k = 0; row->kind == NODE_LIST && k < row->count; k++) {
        const node *item = &row->items[k];
        if (item->kind != NODE_SCALAR)
            return READER_FAIL(grid->in, item->at, ROWS_ADVICE,
                               "entry (%d, %d) of %s is not a number: '%s'", grid->rows + 1, k + 1,
                               name, node_excerpt(item).text);
        const bool added = row->count == 1 && is_several(item)
                               ? add_entries(grid, item)
                               : grid_add(grid, item->text, (size_t)item->count, item->at,
                                          separation_of(k > 0 ? item - 1 : NULL, item)) ||
                                     matrix_expression_add(grid, item, false);
        if (!added)
            return false;
    }
    return grid_end_row(grid, row->at);
}

static bool read_list(reader *in, const node *list, const char *name, written_matrix *result)
{
    number_grid grid = grid_start(in, name, list->at);
    bool flat = list->count > 0, complete = true;
    for (int k = 0; k < list->count; k++)
        flat &= list->items[k].kind == NODE_SCALAR && (k > 0 || !is_several(list->items));
    if (flat)
        complete = add_row(&grid, list);
    for (int k = 0; !flat && complete && k < list->count; k++)
        complete = add_row(&grid, &list->items[k]);
    grid.result.form = flat ? FORM_FLAT : FORM_ROWS;
    return grid_finish(&grid, complete, result);
}

bool read_matrix(reader *in, const node *value, const char *name, written_matrix *result)
{
    if (value->kind == NODE_LIST)
        return read_list(in, value, name, result);
    if (value->kind == NODE_MAPPING)
        return matrix_mapping_read(in, value, name, result);
    const char *extension = value->count > 4 ? value->text + value->count - 4 : "";
    if (starts_with(extension, ".csv") || starts_with(extension, ".npy") ||
        starts_with(extension, ".npz")) {
        char advice[32];
        snprintf(advice, sizeof advice, "Write it as {file: NAME%s}.", extension);
        return READER_FAIL(in, value->at, advice, "%s is the name of a file, and not a matrix",
                           name);
    }
    return matrix_text_read(in, value, name, result) ||
           matrix_expression_read(in, value, name, result);
}

static bool has_shape(matrix values, int rows, int cols)
{
    return (rows == ANY_SIZE || values.rows == rows) && (cols == ANY_SIZE || values.cols == cols);
}

static matrix turned(matrix values)
{
    return matrix_view(values.data, values.cols, values.rows);
}

static bool refuse_shape(reader *in, const written_matrix *given, int rows, int cols,
                         const char *reason)
{
    const matrix values = given->values;
    char wanted[64], advice[256];
    if (rows != ANY_SIZE && cols != ANY_SIZE)
        snprintf(wanted, sizeof wanted, "the shape %d by %d", rows, cols);
    else if (rows != ANY_SIZE)
        snprintf(wanted, sizeof wanted, "%d row%s", rows, plural(rows));
    else
        snprintf(wanted, sizeof wanted, "%d column%s", cols, plural(cols));
    const bool transposed = given->form == FORM_ROWS && has_shape(turned(values), rows, cols);
    const bool commas = given->tight_comma.line > 0 &&
                        (given->mixed_commas || (values.cols > cols && cols != ANY_SIZE));
    const char *guess = transposed ? "; it seems to be transposed"
                        : commas   ? "; it may have decimal commas"
                                   : "";
    snprintf(advice, sizeof advice, "%s %s, so that it has %s.",
             transposed ? "Transpose" : "Correct", given->name, wanted);
    if (given->form == FORM_NUMBER)
        return READER_FAIL(in, given->at, advice, "%s is one number, but must have %s, as %s",
                           given->name, wanted, reason);
    return READER_FAIL(in, given->at, commas && !transposed ? DECIMAL_POINT_ADVICE : advice,
                       "%s has %d row%s and %d column%s, but must have %s, as %s%s", given->name,
                       values.rows, plural(values.rows), values.cols, plural(values.cols), wanted,
                       reason, guess);
}

bool settle_header(reader *in, written_matrix *given, int rows)
{
    const matrix values = given->values;
    if (!given->may_have_header)
        return true;
    given->may_have_header = false;
    if (rows == ANY_SIZE)
        return reader_note(in, given->at, "If it is a header, add 'header: true' beside 'file'.",
                           "the first row of %s, which counts from 0, was read as numbers",
                           given->name);
    if (values.rows != rows + 1)
        return true;
    given->values = matrix_clone(&in->pool, matrix_block(values, 1, 0, rows, values.cols));
    if (!given->values.data)
        return reader_no_memory(in);
    return reader_note(in, given->at, "Add 'header: true' beside 'file' to confirm it.",
                       "the first row of %s, which counts from 0, was taken for a header",
                       given->name);
}

/* As the rows 0,5 and 1,25 do. */
static bool reads_as_one_column(const written_matrix *given)
{
    bool fractions = given->tight_comma.line > 0 && given->values.cols == 2;
    for (int i = 0; fractions && i < given->values.rows; i++)
        fractions = AT(given->values, i, 1) > 0.0;
    return fractions;
}

bool fit_matrix(reader *in, written_matrix *given, int rows, int cols, const char *reason)
{
    if (!settle_header(in, given, rows))
        return false;
    if (given->form == FORM_FLAT && !has_shape(given->values, rows, cols) &&
        has_shape(turned(given->values), rows, cols))
        given->values = turned(given->values);
    if (!has_shape(given->values, rows, cols))
        return refuse_shape(in, given, rows, cols, reason);
    /* Nothing else fixes the number of columns, so both readings would pass. */
    if (given->mixed_commas && cols == ANY_SIZE && given->values.cols > 1)
        return READER_FAIL(in, given->at, DECIMAL_POINT_ADVICE,
                           "%s may have decimal commas: only some of its numbers have a space "
                           "between them",
                           given->name);
    return cols != ANY_SIZE || !reads_as_one_column(given) ||
           reader_note(in, given->at, DECIMAL_POINT_ADVICE,
                       "%s was read as two columns, and not as one with decimal commas",
                       given->name);
}

bool read_sized_matrix(reader *in, const node *value, const char *name, int rows, int cols,
                       const char *reason, matrix *result)
{
    written_matrix given;
    if (!read_matrix(in, value, name, &given) || !fit_matrix(in, &given, rows, cols, reason))
        return false;
    *result = given.values;
    return true;
}
