#include "io/expression/operators.h"

#include "linalg/descriptor.h"

#include <float.h>
#include <math.h>

static bool refuse_sizes(evaluator *self, matrix left, matrix right, const char *verb)
{
    return EVALUATOR_FAIL(self, "matrices of %d by %d and of %d by %d cannot be %s", left.rows,
                          left.cols, right.rows, right.cols, verb);
}

bool value_check_finite(evaluator *self, const expression_value *value)
{
    return matrix_is_finite(value->numbers) ||
           EVALUATOR_FAIL(self, "a result is infinite, complex or not a number");
}

bool apply_to_pairs(evaluator *self, double (*function)(double, double), expression_value left,
                    expression_value right, expression_value *result)
{
    if (!value_expect(self, &left, VALUE_MATRIX) || !value_expect(self, &right, VALUE_MATRIX))
        return false;
    const matrix a = left.numbers, b = right.numbers;
    if ((a.rows != b.rows && a.rows != 1 && b.rows != 1) ||
        (a.cols != b.cols && a.cols != 1 && b.cols != 1))
        return refuse_sizes(self, a, b, "combined entry by entry");
    if (!value_new(self, a.rows == 1 ? b.rows : a.rows, a.cols == 1 ? b.cols : a.cols, result))
        return false;
    for (int j = 0; j < result->numbers.cols; j++)
        for (int i = 0; i < result->numbers.rows; i++)
            AT(result->numbers, i, j) =
                function(AT(a, i % a.rows, j % a.cols), AT(b, i % b.rows, j % b.cols));
    return value_check_finite(self, result);
}

/* Summed in a fixed order, unlike BLAS, so that the fingerprint is the same on every machine. */
static bool multiply(evaluator *self, matrix left, matrix right, expression_value *result)
{
    if (left.cols != right.rows)
        return refuse_sizes(self, left, right, "multiplied");
    double terms = 0.0;
    for (int k = 0; k < entry_count(right); k++)
        terms += right.data[k] != 0.0;
    if (!evaluator_spend(self, terms * left.rows + entry_count(right)) ||
        !value_new(self, left.rows, right.cols, result))
        return false;
    for (int j = 0; j < right.cols; j++)
        for (int k = 0; k < right.rows; k++) {
            const double factor = AT(right, k, j);
            for (int i = 0; factor != 0.0 && i < left.rows; i++) {
                const double term = AT(left, i, k) * factor;
                AT(result->numbers, i, j) += term;
            }
        }
    return value_check_finite(self, result);
}

/* left \ right, for a square and regular left. */
static bool divide_from_left(evaluator *self, matrix left, matrix right, expression_value *result)
{
    if (left.rows != left.cols || left.rows != right.rows || left.rows == 0)
        return refuse_sizes(self, left, right, "divided: the divisor must be square, and fit");
    if (!evaluator_spend(self, (double)entry_count(left) * (left.rows / 3.0 + right.cols)) ||
        !value_new(self, right.rows, right.cols, result))
        return false;
    matrix_copy(result->numbers, right);
    const slq_code code = descriptor_apply(left, &result->numbers, 1, NULL);
    if (code == SLQ_ERROR_MEMORY)
        return reader_no_memory(self->in);
    return code == SLQ_OK || EVALUATOR_FAIL(self, "a matrix that is inverted is singular");
}

static bool identity_like(evaluator *self, const expression_value *square, expression_value *result)
{
    if (!value_expect(self, square, VALUE_MATRIX))
        return false;
    const int rows = square->numbers.rows, cols = square->numbers.cols;
    if (rows != cols)
        return EVALUATOR_FAIL(self, "a matrix of %d by %d has no inverse and no powers", rows,
                              cols);
    if (!value_new(self, rows, cols, result))
        return false;
    matrix_set_identity(result->numbers, 1.0);
    return true;
}

bool value_invert(evaluator *self, expression_value source, expression_value *result)
{
    expression_value identity;
    return identity_like(self, &source, &identity) &&
           divide_from_left(self, source.numbers, identity.numbers, result);
}

static bool raise_matrix(evaluator *self, expression_value base, expression_value exponent,
                         expression_value *result)
{
    int power = 0;
    if (!value_integer(self, &exponent, &power) || !identity_like(self, &base, result) ||
        (power < 0 && !value_invert(self, base, &base)))
        return false;
    for (power = power < 0 ? -power : power; power > 0; power /= 2)
        if ((power % 2 == 1 && !multiply(self, result->numbers, base.numbers, result)) ||
            (power > 1 && !multiply(self, base.numbers, base.numbers, &base)))
            return false;
    return true;
}

bool value_transpose(evaluator *self, expression_value source, expression_value *result)
{
    if (!value_expect(self, &source, VALUE_MATRIX) ||
        !value_new(self, source.numbers.cols, source.numbers.rows, result))
        return false;
    matrix_transpose(result->numbers, source.numbers);
    result->is_transposed = true;
    return true;
}

static double sum(double a, double b)
{
    return a + b;
}

static double difference(double a, double b)
{
    return a - b;
}

static double product(double a, double b)
{
    return a * b;
}

static double quotient(double a, double b)
{
    return a / b;
}

bool apply_operator(evaluator *self, binary_operator operation, expression_value left,
                    expression_value right, expression_value *result)
{
    if (!value_expect(self, &left, VALUE_MATRIX) || !value_expect(self, &right, VALUE_MATRIX))
        return false;
    const bool by_left = operation.by_entries || entry_count(left.numbers) == 1;
    const bool by_right = operation.by_entries || entry_count(right.numbers) == 1;
    switch (operation.sign) {
    case '+':
        return apply_to_pairs(self, sum, left, right, result);
    case '-':
        return apply_to_pairs(self, difference, left, right, result);
    case '*':
        return by_left || by_right ? apply_to_pairs(self, product, left, right, result)
                                   : multiply(self, left.numbers, right.numbers, result);
    case '\\':
        return by_left ? apply_to_pairs(self, quotient, right, left, result)
                       : divide_from_left(self, left.numbers, right.numbers, result);
    case '/':
        if (by_right)
            return apply_to_pairs(self, quotient, left, right, result);
        return value_transpose(self, left, &left) && value_transpose(self, right, &right) &&
               divide_from_left(self, right.numbers, left.numbers, result) &&
               value_transpose(self, *result, result);
    default:
        return by_left && by_right ? apply_to_pairs(self, pow, left, right, result)
                                   : raise_matrix(self, left, right, result);
    }
}

bool value_range(evaluator *self, double first, double step, double last, expression_value *result)
{
    /* As in 0:0.1:0.3, the last entry counts where only round-off puts it beyond the end. */
    const double slack = 2.0 * DBL_EPSILON * fmax(fabs(first), fabs(last));
    const double count =
        step == 0.0 ? 0.0 : floor((last - first) / step + slack / fabs(step)) + 1.0;
    if (!value_new(self, 1, count, result))
        return false;
    for (int k = 0; k < result->numbers.cols; k++) {
        const double offset = k * step;
        result->numbers.data[k] =
            step > 0.0 ? fmin(first + offset, last) : fmax(first + offset, last);
    }
    return true;
}

bool value_join(evaluator *self, argument_list parts, join_direction direction,
                expression_value *result)
{
    const bool stacked = direction == STACKED;
    matrix first = {0};
    double length = 0.0, step = 0.0;
    for (int k = 0; k < parts.count; k++) {
        const matrix part = parts.items[k].numbers;
        if (!value_expect(self, &parts.items[k], VALUE_MATRIX))
            return false;
        if (entry_count(part) == 0)
            continue;
        first = first.data ? first : part;
        if (stacked ? part.cols != first.cols : part.rows != first.rows)
            return refuse_sizes(self, first, part, stacked ? "stacked" : "put side by side");
        length += stacked ? part.rows : part.cols;
        step = fmax(step, parts.items[k].step);
    }
    if (parts.count == 1) {
        *result = parts.items[0];
        return true;
    }
    if (!value_new(self, stacked ? length : first.rows, stacked ? first.cols : length, result))
        return false;
    for (int k = 0, offset = 0; k < parts.count; k++) {
        const matrix part = parts.items[k].numbers;
        if (entry_count(part) == 0)
            continue;
        matrix_copy(matrix_block(result->numbers, stacked ? offset : 0, stacked ? 0 : offset,
                                 part.rows, part.cols),
                    part);
        offset += stacked ? part.rows : part.cols;
    }
    result->step = step;
    return true;
}
