#include "io/expression/functions.h"

#include "io/expression/operators.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct function_entry {
    const char *name;
    int least, most; /* arguments */
    /* One of these three is set. */
    bool (*call)(evaluator *self, argument_list arguments, expression_value *result);
    double (*of_entry)(double);
    double (*of_pair)(double, double);
    bool takes_any; /* it checks the kinds of its arguments itself */
};

static double radians(double angle)
{
    return angle * (M_PI / 180.0);
}
static double degrees(double angle)
{
    return angle * (180.0 / M_PI);
}
/* Exactly zero at the multiples of 180. */
static double sine_of_degrees(double angle)
{
    return fmod(angle, 180.0) == 0.0 ? 0.0 : sin(radians(angle));
}
static double cosine_of_degrees(double angle)
{
    return sine_of_degrees(angle + 90.0);
}
static double tangent_of_degrees(double angle)
{
    return sine_of_degrees(angle) / cosine_of_degrees(angle);
}
static double secant(double angle)
{
    return 1.0 / cos(angle);
}
static double cosecant(double angle)
{
    return 1.0 / sin(angle);
}
static double cotangent(double angle)
{
    return 1.0 / tan(angle);
}
static double sign_of(double number)
{
    return (number > 0.0) - (number < 0.0);
}
static double unchanged(double number)
{
    return number;
}

static bool call_pi(evaluator *self, argument_list arguments, expression_value *result)
{
    (void)arguments;
    return value_scalar(self, M_PI, result);
}

static bool call_eps(evaluator *self, argument_list arguments, expression_value *result)
{
    (void)arguments;
    return value_scalar(self, DBL_EPSILON, result);
}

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

static bool call_zeros(evaluator *self, argument_list arguments, expression_value *result)
{
    int size[2];
    return read_size(self, arguments, size) && value_new(self, size[0], size[1], result);
}

static bool call_ones(evaluator *self, argument_list arguments, expression_value *result)
{
    if (!call_zeros(self, arguments, result))
        return false;
    matrix_fill(result->numbers, 1.0);
    return true;
}

static bool call_eye(evaluator *self, argument_list arguments, expression_value *result)
{
    if (!call_zeros(self, arguments, result))
        return false;
    for (int k = 0; k < result->numbers.rows && k < result->numbers.cols; k++)
        AT(result->numbers, k, k) = 1.0;
    return true;
}

static bool call_diag(evaluator *self, argument_list arguments, expression_value *result)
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

static bool call_blkdiag(evaluator *self, argument_list arguments, expression_value *result)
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

static bool call_kron(evaluator *self, argument_list arguments, expression_value *result)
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

static bool call_repmat(evaluator *self, argument_list arguments, expression_value *result)
{
    expression_value factors[2] = {[1] = arguments.items[0]};
    return call_ones(self, after_first(arguments), &factors[0]) &&
           call_kron(self, (argument_list){factors, 2}, result);
}

static bool call_reshape(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix given = arguments.items[0].numbers;
    int size[2];
    if (!read_size(self, after_first(arguments), size))
        return false;
    if ((double)size[0] * size[1] != entry_count(given))
        return EVALUATOR_FAIL(self, "reshape changes the number of entries");
    if (!value_new(self, size[0], size[1], result))
        return false;
    memcpy(result->numbers.data, given.data, (size_t)entry_count(given) * sizeof(double));
    return true;
}

static bool call_toeplitz(evaluator *self, argument_list arguments, expression_value *result)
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

static bool call_linspace(evaluator *self, argument_list arguments, expression_value *result)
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

/* Down the columns, or along a single row, unless a dimension is given. */
static bool call_sum(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix given = arguments.items[0].numbers;
    int dimension = given.rows == 1 ? 2 : 1;
    if (arguments.count == 2 && !value_integer(self, &arguments.items[1], &dimension))
        return false;
    if ((dimension != 1 && dimension != 2) || entry_count(given) == 0)
        return EVALUATOR_FAIL(self, "sum needs a matrix with entries, and the dimension 1 or 2");
    if (!evaluator_spend(self, entry_count(given)) ||
        !value_new(self, dimension == 1 ? 1 : given.rows, dimension == 1 ? given.cols : 1, result))
        return false;
    for (int j = 0; j < given.cols; j++)
        for (int i = 0; i < given.rows; i++)
            result->numbers.data[dimension == 1 ? j : i] += AT(given, i, j);
    return true;
}

static bool call_size(evaluator *self, argument_list arguments, expression_value *result)
{
    const int size[] = {arguments.items[0].numbers.rows, arguments.items[0].numbers.cols};
    int dimension = 0;
    if (arguments.count == 2)
        return value_integer(self, &arguments.items[1], &dimension) &&
               (dimension >= 1 || EVALUATOR_FAIL(self, "dimensions count from 1")) &&
               value_scalar(self, dimension > 2 ? 1 : size[dimension - 1], result);
    self->output_count = 2;
    return value_scalar(self, size[0], &self->outputs[0]) &&
           value_scalar(self, size[1], &self->outputs[1]) &&
           value_join(self, (argument_list){self->outputs, 2}, SIDE_BY_SIDE, result);
}

static bool call_length(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix given = arguments.items[0].numbers;
    return value_scalar(self, entry_count(given) == 0 ? 0.0 : fmax(given.rows, given.cols), result);
}

static bool call_numel(evaluator *self, argument_list arguments, expression_value *result)
{
    return value_scalar(self, entry_count(arguments.items[0].numbers), result);
}

static bool call_inv(evaluator *self, argument_list arguments, expression_value *result)
{
    return value_invert(self, arguments.items[0], result);
}

static bool call_transpose(evaluator *self, argument_list arguments, expression_value *result)
{
    return value_transpose(self, arguments.items[0], result);
}

static bool call_horzcat(evaluator *self, argument_list arguments, expression_value *result)
{
    return value_join(self, arguments, SIDE_BY_SIDE, result);
}

static bool call_vertcat(evaluator *self, argument_list arguments, expression_value *result)
{
    return value_join(self, arguments, STACKED, result);
}

static const function_entry functions[] = {
    {"pi", 0, 0, .call = call_pi},
    {"eps", 0, 0, .call = call_eps},
    {"zeros", 0, 2, .call = call_zeros},
    {"ones", 0, 2, .call = call_ones},
    {"eye", 0, 2, .call = call_eye},
    {"diag", 1, 2, .call = call_diag},
    {"blkdiag", 1, MAX_ARGUMENTS, .call = call_blkdiag},
    {"kron", 2, 2, .call = call_kron},
    {"repmat", 2, 3, .call = call_repmat},
    {"reshape", 2, 3, .call = call_reshape},
    {"toeplitz", 1, 2, .call = call_toeplitz},
    {"linspace", 3, 3, .call = call_linspace},
    {"sum", 1, 2, .call = call_sum},
    {"size", 1, 2, .call = call_size},
    {"length", 1, 1, .call = call_length},
    {"numel", 1, 1, .call = call_numel},
    {"inv", 1, 1, .call = call_inv},
    {"expm", 1, 1, .call = call_expm},
    {"transpose", 1, 1, .call = call_transpose},
    {"horzcat", 1, MAX_ARGUMENTS, .call = call_horzcat},
    {"vertcat", 1, MAX_ARGUMENTS, .call = call_vertcat},
    {"ss", 1, MAX_ARGUMENTS, .call = call_ss, .takes_any = true},
    {"c2d", 2, 3, .call = call_c2d, .takes_any = true},
    {"ssdata", 1, 1, .call = call_ssdata, .takes_any = true},
    {"sqrt", 1, 1, .of_entry = sqrt},
    {"exp", 1, 1, .of_entry = exp},
    {"log", 1, 1, .of_entry = log},
    {"log2", 1, 1, .of_entry = log2},
    {"log10", 1, 1, .of_entry = log10},
    {"sin", 1, 1, .of_entry = sin},
    {"cos", 1, 1, .of_entry = cos},
    {"tan", 1, 1, .of_entry = tan},
    {"sec", 1, 1, .of_entry = secant},
    {"csc", 1, 1, .of_entry = cosecant},
    {"cot", 1, 1, .of_entry = cotangent},
    {"asin", 1, 1, .of_entry = asin},
    {"acos", 1, 1, .of_entry = acos},
    {"atan", 1, 1, .of_entry = atan},
    {"sinh", 1, 1, .of_entry = sinh},
    {"cosh", 1, 1, .of_entry = cosh},
    {"tanh", 1, 1, .of_entry = tanh},
    {"sind", 1, 1, .of_entry = sine_of_degrees},
    {"cosd", 1, 1, .of_entry = cosine_of_degrees},
    {"tand", 1, 1, .of_entry = tangent_of_degrees},
    {"deg2rad", 1, 1, .of_entry = radians},
    {"rad2deg", 1, 1, .of_entry = degrees},
    {"abs", 1, 1, .of_entry = fabs},
    {"sign", 1, 1, .of_entry = sign_of},
    {"floor", 1, 1, .of_entry = floor},
    {"ceil", 1, 1, .of_entry = ceil},
    {"round", 1, 1, .of_entry = round},
    {"fix", 1, 1, .of_entry = trunc},
    {"full", 1, 1, .of_entry = unchanged},
    {"sparse", 1, 1, .of_entry = unchanged},
    {"double", 1, 1, .of_entry = unchanged},
    {"atan2", 2, 2, .of_pair = atan2},
    {"hypot", 2, 2, .of_pair = hypot},
    {"power", 2, 2, .of_pair = pow},
    {"min", 2, 2, .of_pair = fmin},
    {"max", 2, 2, .of_pair = fmax},
};

const function_entry *function_find(const char *name)
{
    for (size_t k = 0; k < sizeof functions / sizeof *functions; k++)
        if (strcmp(functions[k].name, name) == 0)
            return &functions[k];
    return NULL;
}

static bool apply_to_entries(evaluator *self, double (*function)(double), matrix given,
                             expression_value *result)
{
    if (!value_new(self, given.rows, given.cols, result))
        return false;
    for (int k = 0; k < entry_count(given); k++)
        result->numbers.data[k] = function(given.data[k]);
    return true;
}

bool function_call(evaluator *self, const function_entry *function, argument_list arguments,
                   expression_value *result)
{
    if (arguments.count < function->least || arguments.count > function->most)
        return EVALUATOR_FAIL(self, "%s is not known with %d argument%s", function->name,
                              arguments.count, plural(arguments.count));
    for (int k = 0; k < arguments.count && !function->takes_any; k++)
        if (!value_expect(self, &arguments.items[k], VALUE_MATRIX))
            return false;
    self->output_count = 0;
    if (function->of_pair)
        return apply_to_pairs(self, function->of_pair, arguments.items[0], arguments.items[1],
                              result);
    const bool done = function->call ? function->call(self, arguments, result)
                                     : apply_to_entries(self, function->of_entry,
                                                        arguments.items[0].numbers, result);
    return done &&
           (result->kind != VALUE_MATRIX || (evaluator_spend(self, entry_count(result->numbers)) &&
                                             value_check_finite(self, result)));
}
