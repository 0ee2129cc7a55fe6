/* The functions that build matrices and rearrange their entries. */
#include "io/expression/functions.h"
#include "io/expression/operators.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* From (), (n), (rows, cols) or ([rows, cols]). */
static bool read_size(evaluator *self, argument_list arguments, int size[2])
{
    size[0] = size[1] = 1;
    for (int k = 0; k < 2 && arguments.count > 0; k++) {
        expression_value given = arguments.items[k % arguments.count];
        if (arguments.count == 1 && entry_count(given.numbers) == 2)
            given.numbers = matrix_view(given.numbers.data + k, 1, 1);
        if (!value_integer(self, &given, &size[k]))
            return false;
        size[k] = size[k] < 0 ? 0 : size[k];
    }
    return true;
}

static argument_list after_first(argument_list arguments)
{
    return (argument_list){arguments.items + 1, arguments.count - 1};
}

bool call_zeros(evaluator *self, argument_list arguments, expression_value *result)
{
    int size[2];
    return read_size(self, arguments, size) && value_new(self, size[0], size[1], result);
}

bool call_ones(evaluator *self, argument_list arguments, expression_value *result)
{
    if (!call_zeros(self, arguments, result))
        return false;
    matrix_fill(result->numbers, 1.0);
    return true;
}

bool call_eye(evaluator *self, argument_list arguments, expression_value *result)
{
    if (!call_zeros(self, arguments, result))
        return false;
    for (int k = 0; k < result->numbers.rows && k < result->numbers.cols; k++)
        AT(result->numbers, k, k) = 1.0;
    return true;
}

bool call_diag(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix given = arguments.items[0].numbers;
    int offset = 0;
    if (arguments.count == 2 && !value_integer(self, &arguments.items[1], &offset))
        return false;
    const int row = offset < 0 ? -offset : 0, col = offset > 0 ? offset : 0;
    if (given.rows == 1 || given.cols == 1) {
        const int order = entry_count(given) + abs(offset);
        if (!value_new(self, order, order, result))
            return false;
        for (int k = 0; k < entry_count(given); k++)
            AT(result->numbers, row + k, col + k) = given.data[k];
        return true;
    }
    if (!value_new(self, fmin(given.rows - row, given.cols - col), given.cols > 0, result))
        return false;
    for (int k = 0; k < entry_count(result->numbers); k++)
        result->numbers.data[k] = AT(given, row + k, col + k);
    return true;
}

bool call_blkdiag(evaluator *self, argument_list arguments, expression_value *result)
{
    double rows = 0.0, cols = 0.0;
    for (int k = 0; k < arguments.count; k++) {
        rows += arguments.items[k].numbers.rows;
        cols += arguments.items[k].numbers.cols;
    }
    if (!value_new(self, rows, cols, result))
        return false;
    for (int k = 0, row = 0, col = 0; k < arguments.count; k++) {
        const matrix part = arguments.items[k].numbers;
        if (entry_count(part) > 0)
            matrix_copy(matrix_block(result->numbers, row, col, part.rows, part.cols), part);
        row += part.rows;
        col += part.cols;
    }
    return true;
}

bool call_kron(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix a = arguments.items[0].numbers, b = arguments.items[1].numbers;
    if (!value_new(self, (double)a.rows * b.rows, (double)a.cols * b.cols, result))
        return false;
    for (int j = 0; j < result->numbers.cols; j++)
        for (int i = 0; i < result->numbers.rows; i++)
            AT(result->numbers, i, j) =
                AT(a, i / b.rows, j / b.cols) * AT(b, i % b.rows, j % b.cols);
    return true;
}

bool call_repmat(evaluator *self, argument_list arguments, expression_value *result)
{
    expression_value factors[2] = {[1] = arguments.items[0]};
    return call_ones(self, after_first(arguments), &factors[0]) &&
           call_kron(self, (argument_list){factors, 2}, result);
}

bool call_reshape(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix given = arguments.items[0].numbers;
    int size[2];
    /* One size may be [], for what is left. */
    for (int k = 1; arguments.count == 3 && k <= 2; k++)
        if (entry_count(arguments.items[k].numbers) == 0 &&
            !(value_integer(self, &arguments.items[3 - k], size) &&
              value_scalar(self, floor(entry_count(given) / fmax(size[0], 1.0)),
                           &arguments.items[k])))
            return false;
    if (!read_size(self, after_first(arguments), size))
        return false;
    if ((double)size[0] * size[1] != entry_count(given))
        return EVALUATOR_FAIL(self, "reshape changes the number of entries");
    if (!value_new(self, size[0], size[1], result))
        return false;
    memcpy(result->numbers.data, given.data, (size_t)entry_count(given) * sizeof(double));
    return true;
}

bool call_toeplitz(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix column = arguments.items[0].numbers,
                 row = arguments.items[arguments.count - 1].numbers;
    if (!value_new(self, entry_count(column), entry_count(row), result))
        return false;
    for (int j = 0; j < result->numbers.cols; j++)
        for (int i = 0; i < result->numbers.rows; i++)
            AT(result->numbers, i, j) = i >= j ? column.data[i - j] : row.data[j - i];
    return true;
}

bool call_linspace(evaluator *self, argument_list arguments, expression_value *result)
{
    double first = 0.0, last = 0.0;
    int count = 0;
    if (!value_number(self, &arguments.items[0], &first) ||
        !value_number(self, &arguments.items[1], &last) ||
        !value_integer(self, &arguments.items[2], &count) || !value_new(self, 1, count, result))
        return false;
    for (int k = 0; k < count; k++)
        result->numbers.data[k] = k == count - 1 ? last : first + k * (last - first) / (count - 1);
    return true;
}

bool call_cat(evaluator *self, argument_list arguments, expression_value *result)
{
    int dimension = 0;
    return read_dimension(self, arguments, 0, &dimension) &&
           value_join(self, after_first(arguments), dimension == 1 ? STACKED : SIDE_BY_SIDE,
                      result);
}

/* `side` is 1 for the entries from a diagonal upwards, and -1 for those downwards. */
static bool keep_triangle(evaluator *self, argument_list arguments, int side,
                          expression_value *result)
{
    const matrix given = arguments.items[0].numbers;
    int diagonal = 0;
    if ((arguments.count == 2 && !value_integer(self, &arguments.items[1], &diagonal)) ||
        !value_new(self, given.rows, given.cols, result))
        return false;
    for (int j = 0; j < given.cols; j++)
        for (int i = 0; i < given.rows; i++)
            AT(result->numbers, i, j) = side * (j - i - diagonal) >= 0 ? AT(given, i, j) : 0.0;
    return true;
}

bool call_triu(evaluator *self, argument_list arguments, expression_value *result)
{
    return keep_triangle(self, arguments, 1, result);
}

bool call_tril(evaluator *self, argument_list arguments, expression_value *result)
{
    return keep_triangle(self, arguments, -1, result);
}

static bool flip(evaluator *self, matrix given, bool upside_down, expression_value *result)
{
    if (!value_new(self, given.rows, given.cols, result))
        return false;
    for (int j = 0; j < given.cols; j++)
        for (int i = 0; i < given.rows; i++)
            AT(result->numbers, i, j) =
                upside_down ? AT(given, given.rows - 1 - i, j) : AT(given, i, given.cols - 1 - j);
    return true;
}

bool call_flipud(evaluator *self, argument_list arguments, expression_value *result)
{
    return flip(self, arguments.items[0].numbers, true, result);
}

bool call_fliplr(evaluator *self, argument_list arguments, expression_value *result)
{
    return flip(self, arguments.items[0].numbers, false, result);
}

/* By one count along a dimension, or by [down, right]. */
bool call_circshift(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix given = arguments.items[0].numbers, counts = arguments.items[1].numbers;
    const bool is_pair = arguments.count == 2 && entry_count(counts) == 2;
    int shift[2] = {0}, dimension = 0;
    for (int k = 0; is_pair && k < 2; k++) {
        const expression_value count = value_of(matrix_view(counts.data + k, 1, 1), 0.0);
        if (!value_integer(self, &count, &shift[k]))
            return false;
    }
    if (!is_pair && !(read_dimension(self, arguments, 2, &dimension) &&
                      value_integer(self, &arguments.items[1], &shift[dimension - 1])))
        return false;
    if (!value_new(self, given.rows, given.cols, result))
        return false;
    for (int j = 0; j < given.cols; j++)
        for (int i = 0; i < given.rows; i++)
            AT(result->numbers, (i + shift[0] % given.rows + given.rows) % given.rows,
               (j + shift[1] % given.cols + given.cols) % given.cols) = AT(given, i, j);
    return true;
}

/* spdiags(columns, diagonals, n, n): an entry is taken from the row that has its column's number.
 */
bool call_spdiags(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix columns = arguments.items[0].numbers, diagonals = arguments.items[1].numbers;
    if (!call_zeros(self, (argument_list){arguments.items + 2, 2}, result))
        return false;
    const int order = result->numbers.rows;
    if (result->numbers.cols != order || columns.rows != order ||
        columns.cols != entry_count(diagonals))
        return EVALUATOR_FAIL(self, "spdiags is known for a square matrix and whole columns");
    if (!evaluator_spend(self, entry_count(columns)))
        return false;
    for (int k = 0; k < columns.cols; k++) {
        const expression_value given = value_of(matrix_view(diagonals.data + k, 1, 1), 0.0);
        int diagonal = 0;
        if (!value_integer(self, &given, &diagonal))
            return false;
        for (int j = 0; j < order; j++)
            if (j - diagonal >= 0 && j - diagonal < order)
                AT(result->numbers, j - diagonal, j) += AT(columns, j, k);
    }
    return true;
}

/* sparse(M), sparse(rows, cols), or sparse(i, j, values, rows, cols), whose repeats add up. */
bool call_sparse(evaluator *self, argument_list arguments, expression_value *result)
{
    const expression_value *given = arguments.items;
    *result = given[0];
    if (arguments.count <= 2)
        return arguments.count == 1 || call_zeros(self, arguments, result);
    if (arguments.count != 5)
        return EVALUATOR_FAIL(self, "sparse needs the size after the entries");
    const int count = entry_count(given[0].numbers), values = entry_count(given[2].numbers);
    if (entry_count(given[1].numbers) != count || (values != count && values != 1))
        return EVALUATOR_FAIL(self, "sparse needs a row and a column for each entry");
    if (!evaluator_spend(self, count) ||
        !call_zeros(self, (argument_list){arguments.items + 3, 2}, result))
        return false;
    for (int k = 0; k < count; k++) {
        const double row = given[0].numbers.data[k], col = given[1].numbers.data[k];
        if (row != floor(row) || col != floor(col) || row < 1.0 || col < 1.0 ||
            row > result->numbers.rows || col > result->numbers.cols)
            return EVALUATOR_FAIL(self, "sparse has an entry outside the matrix");
        AT(result->numbers, (int)row - 1, (int)col - 1) += given[2].numbers.data[k % values];
    }
    return true;
}
