/* State-space systems: ss, ssdata, and c2d with a zero-order hold. */
#include "io/expression/functions.h"
#include "io/expression/operators.h"
#include "io/text/characters.h"
#include "linalg/exponential.h"

enum { PRODUCTS_IN_EXPONENTIAL = 20 }; /* a usual count, for the limit on work */

bool check_dynamics(evaluator *self, const expression_value *A, const expression_value *B)
{
    if (!value_expect(self, A, VALUE_MATRIX) || !value_expect(self, B, VALUE_MATRIX))
        return false;
    const matrix a = A->numbers, b = B->numbers;
    return (a.rows == a.cols && b.rows == a.rows && entry_count(b) > 0) ||
           EVALUATOR_FAIL(
               self, "A is %d by %d and B is %d by %d, but A must be square, and B have its rows",
               a.rows, a.cols, b.rows, b.cols);
}

static bool keep_system(evaluator *self, const state_space *system, expression_value *result)
{
    state_space *kept = evaluator_take(self, 1, sizeof *kept);
    if (!kept)
        return false;
    *kept = *system;
    *result = (expression_value){.kind = VALUE_SYSTEM, .system = kept};
    return true;
}

static bool is_named(const char *name, const char *word)
{
    return is_word(name, strlen(name), word);
}

bool is_label_property(const char *name)
{
    static const char *const labels[] = {"StateName", "InputName",  "OutputName", "StateUnit",
                                         "InputUnit", "OutputUnit", "InputGroup", "OutputGroup",
                                         "Name",      "Notes",      "UserData",   "u",
                                         "y"};
    for (size_t k = 0; k < sizeof labels / sizeof *labels; k++)
        if (is_named(name, labels[k]))
            return true;
    return false;
}

/* MATLAB's -1 is discrete time without a step. */
static bool read_step(evaluator *self, const expression_value *given, double *step)
{
    if (!value_number(self, given, step))
        return false;
    *step = *step == -1.0 ? 1.0 : *step;
    return *step >= 0.0 || EVALUATOR_FAIL(self, "the sample time is negative");
}

static bool set_property(evaluator *self, const expression_value *pair, state_space *system)
{
    if (!value_expect(self, &pair[0], VALUE_TEXTS))
        return false;
    const char *name = pair[0].texts.count == 1 ? pair[0].texts.items[0] : "";
    if (is_named(name, "Ts"))
        return read_step(self, &pair[1], &system->step);
    text_list *names = is_named(name, "StateName")    ? &system->state_names
                       : is_named(name, "InputName")  ? &system->input_names
                       : is_named(name, "OutputName") ? &system->output_names
                                                      : NULL;
    if (names && pair[1].kind == VALUE_TEXTS)
        *names = pair[1].texts;
    return is_label_property(name) ||
           EVALUATOR_FAIL(self, "ss has the property '%s'", excerpt_of(name, strlen(name)).text);
}

bool call_ss(evaluator *self, argument_list arguments, expression_value *result)
{
    const expression_value *given = arguments.items;
    if (arguments.count < 4) {
        *result = given[0];
        return value_expect(self, given, VALUE_SYSTEM) &&
               (arguments.count == 1 || EVALUATOR_FAIL(self, "ss needs A, B, C and D"));
    }
    if (!check_dynamics(self, &given[0], &given[1]) ||
        !value_expect(self, &given[2], VALUE_MATRIX) ||
        !value_expect(self, &given[3], VALUE_MATRIX))
        return false;
    state_space system = {
        .A = given[0].numbers, .B = given[1].numbers, .C = given[2].numbers, .D = given[3].numbers};
    if (entry_count(system.C) > 0 && system.C.cols != system.A.rows)
        return EVALUATOR_FAIL(self, "C has %d columns, but A has %d", system.C.cols, system.A.rows);
    if (entry_count(system.D) == 0 || (entry_count(system.D) == 1 && system.D.data[0] == 0.0)) {
        if (!value_new(self, system.C.rows, system.B.cols, result))
            return false;
        system.D = result->numbers;
    }
    const bool has_step = arguments.count % 2 == 1;
    if (has_step && !read_step(self, &given[4], &system.step))
        return false;
    for (int k = 4 + has_step; k < arguments.count; k += 2)
        if (!set_property(self, &given[k], &system))
            return false;
    return keep_system(self, &system, result);
}

bool system_field(evaluator *self, const state_space *system, const char *field,
                  expression_value *result)
{
    const matrix matrices[] = {system->A, system->B, system->C, system->D};
    if (is_one_of(lower_case(field[0]), "abcd") && !field[1]) {
        *result = value_of(matrices[lower_case(field[0]) - 'a'], system->step);
        return true;
    }
    return is_named(field, "Ts")
               ? value_scalar(self, system->step, result)
               : EVALUATOR_FAIL(self, "the field '%s' of a system is not known", field);
}

bool call_ssdata(evaluator *self, argument_list arguments, expression_value *result)
{
    static const char *const fields[MAX_OUTPUTS] = {"A", "B", "C", "D", "Ts"};
    if (!value_expect(self, arguments.items, VALUE_SYSTEM))
        return false;
    for (self->output_count = 0; self->output_count < MAX_OUTPUTS; self->output_count++)
        if (!system_field(self, arguments.items[0].system, fields[self->output_count],
                          &self->outputs[self->output_count]))
            return false;
    *result = self->outputs[0];
    return true;
}

static bool exponentiate(evaluator *self, const expression_value *square)
{
    const matrix numbers = square->numbers;
    return evaluator_spend(self,
                           (double)PRODUCTS_IN_EXPONENTIAL * entry_count(numbers) * numbers.rows) &&
           value_check_finite(self, square) &&
           (matrix_exponential(numbers) || reader_no_memory(self->in)) &&
           value_check_finite(self, square);
}

bool call_expm(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix given = arguments.items[0].numbers;
    if (given.rows != given.cols || given.rows == 0)
        return EVALUATOR_FAIL(self, "expm needs a square matrix");
    if (!value_new(self, given.rows, given.cols, result))
        return false;
    matrix_copy(result->numbers, given);
    return exponentiate(self, result);
}

/* [Ad, Bd; 0, I] = exp([A, B; 0, 0] T) */
static bool hold(evaluator *self, const expression_value *period, state_space *system)
{
    const int n = system->A.rows, m = system->B.cols;
    expression_value whole, A, B;
    if (!value_number(self, period, &system->step) ||
        !(system->step > 0.0 || EVALUATOR_FAIL(self, "c2d needs a positive sample time")) ||
        !value_new(self, n + m, n + m, &whole) || !value_new(self, n, n, &A) ||
        !value_new(self, n, m, &B))
        return false;
    const matrix left = matrix_block(whole.numbers, 0, 0, n, n),
                 right = matrix_block(whole.numbers, 0, n, n, m);
    matrix_add(left, system->step, system->A);
    matrix_add(right, system->step, system->B);
    if (!exponentiate(self, &whole))
        return false;
    matrix_copy(system->A = A.numbers, left);
    matrix_copy(system->B = B.numbers, right);
    return true;
}

static bool sample_system(evaluator *self, argument_list arguments, expression_value *result)
{
    const expression_value *given = arguments.items;
    if (!value_expect(self, given, VALUE_SYSTEM) ||
        (arguments.count == 3 && !value_expect(self, &given[2], VALUE_TEXTS)))
        return false;
    if (arguments.count == 3 &&
        (given[2].texts.count != 1 || !is_named(given[2].texts.items[0], "zoh")))
        return EVALUATOR_FAIL(self, "c2d has another method than 'zoh'");
    state_space system = *given[0].system;
    if (system.step > 0.0)
        return EVALUATOR_FAIL(self, "c2d is given a system in discrete time");
    return hold(self, &given[1], &system) && keep_system(self, &system, result);
}

bool call_c2d(evaluator *self, argument_list arguments, expression_value *result)
{
    const expression_value *given = arguments.items;
    if (given[0].kind != VALUE_MATRIX || arguments.count == 2)
        return sample_system(self, arguments, result);
    state_space system = {.A = given[0].numbers, .B = given[1].numbers};
    if (!check_dynamics(self, &given[0], &given[1]) || !hold(self, &given[2], &system))
        return false;
    *result = self->outputs[0] = value_of(system.A, system.step);
    self->outputs[1] = value_of(system.B, system.step);
    self->output_count = 2;
    return true;
}
