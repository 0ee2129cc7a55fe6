#include "io/expression/functions.h"

#include "io/expression/operators.h"

#include <float.h>
#include <math.h>
#include <string.h>

struct function_entry {
    const char *name;
    int least, most; /* arguments */
    /* One of these three is set; or `call` for one argument, and `of_pair` for two. */
    function_body *call;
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
static double arcsine_in_degrees(double number)
{
    return degrees(asin(number));
}
static double arccosine_in_degrees(double number)
{
    return degrees(acos(number));
}
static double arctangent_in_degrees(double number)
{
    return degrees(atan(number));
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

static bool call_rows(evaluator *self, argument_list arguments, expression_value *result)
{
    return value_scalar(self, arguments.items[0].numbers.rows, result);
}

static bool call_columns(evaluator *self, argument_list arguments, expression_value *result)
{
    return value_scalar(self, arguments.items[0].numbers.cols, result);
}

/* One argument serves for every result. */
static bool call_deal(evaluator *self, argument_list arguments, expression_value *result)
{
    self->output_count = arguments.count == 1 ? MAX_OUTPUTS : arguments.count;
    for (int k = 0; k < self->output_count; k++)
        self->outputs[k] = arguments.items[k % arguments.count];
    *result = arguments.items[0];
    return true;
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
    {"speye", 1, 2, .call = call_eye},
    {"sparse", 1, 5, .call = call_sparse},
    {"spdiags", 4, 4, .call = call_spdiags},
    {"diag", 1, 2, .call = call_diag},
    {"blkdiag", 1, MAX_ARGUMENTS, .call = call_blkdiag},
    {"kron", 2, 2, .call = call_kron},
    {"repmat", 2, 3, .call = call_repmat},
    {"reshape", 2, 3, .call = call_reshape},
    {"toeplitz", 1, 2, .call = call_toeplitz},
    {"linspace", 3, 3, .call = call_linspace},
    {"triu", 1, 2, .call = call_triu},
    {"tril", 1, 2, .call = call_tril},
    {"flipud", 1, 1, .call = call_flipud},
    {"fliplr", 1, 1, .call = call_fliplr},
    {"circshift", 2, 3, .call = call_circshift},
    {"sum", 1, 2, .call = call_sum},
    {"prod", 1, 2, .call = call_prod},
    {"mean", 1, 2, .call = call_mean},
    {"trace", 1, 1, .call = call_trace},
    {"norm", 1, 1, .call = call_norm},
    {"rows", 1, 1, .call = call_rows},
    {"columns", 1, 1, .call = call_columns},
    {"size", 1, 2, .call = call_size},
    {"length", 1, 1, .call = call_length},
    {"numel", 1, 1, .call = call_numel},
    {"inv", 1, 1, .call = call_inv},
    {"expm", 1, 1, .call = call_expm},
    {"transpose", 1, 1, .call = call_transpose},
    {"horzcat", 1, MAX_ARGUMENTS, .call = call_horzcat},
    {"vertcat", 1, MAX_ARGUMENTS, .call = call_vertcat},
    {"cat", 2, MAX_ARGUMENTS, .call = call_cat},
    {"deal", 1, MAX_OUTPUTS, .call = call_deal, .takes_any = true},
    {"dss", 5, MAX_ARGUMENTS, .call = call_dss, .takes_any = true},
    {"order", 1, 1, .call = call_order, .takes_any = true},
    {"c2dm", 5, 6, .call = call_c2dm, .takes_any = true},
    {"tf2ss", 2, 2, .call = call_tf2ss},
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
    {"asind", 1, 1, .of_entry = arcsine_in_degrees},
    {"acosd", 1, 1, .of_entry = arccosine_in_degrees},
    {"atand", 1, 1, .of_entry = arctangent_in_degrees},
    {"deg2rad", 1, 1, .of_entry = radians},
    {"rad2deg", 1, 1, .of_entry = degrees},
    {"abs", 1, 1, .of_entry = fabs},
    {"sign", 1, 1, .of_entry = sign_of},
    {"floor", 1, 1, .of_entry = floor},
    {"ceil", 1, 1, .of_entry = ceil},
    {"round", 1, 1, .of_entry = round},
    {"fix", 1, 1, .of_entry = trunc},
    {"full", 1, 1, .of_entry = unchanged},
    {"real", 1, 1, .of_entry = unchanged},
    {"double", 1, 1, .of_entry = unchanged},
    {"atan2", 2, 2, .of_pair = atan2},
    {"hypot", 2, 2, .of_pair = hypot},
    {"power", 2, 2, .of_pair = pow},
    {"min", 1, 2, .call = call_min, .of_pair = fmin},
    {"max", 1, 2, .call = call_max, .of_pair = fmax},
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
    if (function->of_pair && arguments.count == 2)
        return apply_to_pairs(self, function->of_pair, arguments.items[0], arguments.items[1],
                              result);
    const bool done = function->call ? function->call(self, arguments, result)
                                     : apply_to_entries(self, function->of_entry,
                                                        arguments.items[0].numbers, result);
    return done &&
           (result->kind != VALUE_MATRIX || (evaluator_spend(self, entry_count(result->numbers)) &&
                                             value_check_finite(self, result)));
}
