/* The functions that make few numbers of many. */
#include "io/expression/functions.h"

#include <math.h>

bool read_dimension(evaluator *self, argument_list arguments, int index, int *dimension)
{
    *dimension = arguments.items[0].numbers.rows == 1 ? 2 : 1;
    return index >= arguments.count ||
           (value_integer(self, &arguments.items[index], dimension) &&
            (*dimension == 1 || *dimension == 2 ||
             EVALUATOR_FAIL(self, "a matrix has the dimensions 1 and 2")));
}

static bool reduce(evaluator *self, argument_list arguments, double (*combine)(double, double),
                   expression_value *result)
{
    const matrix given = arguments.items[0].numbers;
    int dimension = 0;
    if (entry_count(given) == 0)
        return EVALUATOR_FAIL(self, "an empty matrix stands where entries are needed");
    if (!read_dimension(self, arguments, 1, &dimension) ||
        !evaluator_spend(self, entry_count(given)) ||
        !value_new(self, dimension == 1 ? 1 : given.rows, dimension == 1 ? given.cols : 1, result))
        return false;
    for (int j = 0; j < given.cols; j++)
        for (int i = 0; i < given.rows; i++) {
            double *total = &result->numbers.data[dimension == 1 ? j : i];
            *total =
                (dimension == 1 ? i : j) == 0 ? AT(given, i, j) : combine(*total, AT(given, i, j));
        }
    return true;
}

static double add(double a, double b)
{
    return a + b;
}

static double multiply(double a, double b)
{
    return a * b;
}

bool call_sum(evaluator *self, argument_list arguments, expression_value *result)
{
    return reduce(self, arguments, add, result);
}

bool call_prod(evaluator *self, argument_list arguments, expression_value *result)
{
    return reduce(self, arguments, multiply, result);
}

bool call_min(evaluator *self, argument_list arguments, expression_value *result)
{
    return reduce(self, arguments, fmin, result);
}

bool call_max(evaluator *self, argument_list arguments, expression_value *result)
{
    return reduce(self, arguments, fmax, result);
}

bool call_mean(evaluator *self, argument_list arguments, expression_value *result)
{
    if (!call_sum(self, arguments, result))
        return false;
    const int count = entry_count(result->numbers);
    const double terms = (double)entry_count(arguments.items[0].numbers) / count;
    for (int k = 0; k < count; k++)
        result->numbers.data[k] /= terms;
    return true;
}

bool call_trace(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix given = arguments.items[0].numbers;
    return given.rows == given.cols ? evaluator_spend(self, given.rows) &&
                                          value_scalar(self, matrix_trace(given), result)
                                    : EVALUATOR_FAIL(self, "trace needs a square matrix");
}

bool call_norm(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix given = arguments.items[0].numbers;
    if (given.rows != 1 && given.cols != 1)
        return EVALUATOR_FAIL(self, "norm is known for vectors only");
    if (!evaluator_spend(self, entry_count(given)))
        return false;
    double length = 0.0;
    for (int k = 0; k < entry_count(given); k++)
        length = hypot(length, given.data[k]);
    return value_scalar(self, length, result);
}
