/* State-space systems: ss and its relatives, and c2d with a zero-order hold. */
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

bool system_with(evaluator *self, const state_space *system, argument_list pairs,
                 expression_value *result)
{
    state_space changed = *system;
    if (pairs.count % 2 == 1)
        return EVALUATOR_FAIL(self, "a property of a system has no value");
    for (int k = 0; k < pairs.count; k += 2)
        if (!set_property(self, &pairs.items[k], &changed))
            return false;
    return keep_system(self, &changed, result);
}

/* Octave's ss(A, B) measures every state, and its ss(A, B, C) has no feedthrough. */
static bool complete_ss(evaluator *self, argument_list arguments, expression_value *result)
{
    expression_value all[4] = {arguments.items[0],
                               arguments.items[1], [3] = value_of((matrix){0}, 0.0)};
    if (!check_dynamics(self, &all[0], &all[1]) ||
        !value_new(self, all[0].numbers.rows, all[0].numbers.rows, &all[2]))
        return false;
    matrix_set_identity(all[2].numbers, 1.0);
    if (arguments.count == 3)
        all[2] = arguments.items[2];
    return call_ss(self, (argument_list){all, 4}, result);
}

bool call_ss(evaluator *self, argument_list arguments, expression_value *result)
{
    const expression_value *given = arguments.items;
    *result = given[0];
    if (arguments.count == 1)
        return value_expect(self, given, VALUE_SYSTEM);
    if (arguments.count < 4)
        return complete_ss(self, arguments, result);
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
    if (entry_count(system.C) > 0 &&
        (system.D.rows != system.C.rows || system.D.cols != system.B.cols))
        return EVALUATOR_FAIL(self, "D is %d by %d, but must be %d by %d", system.D.rows,
                              system.D.cols, system.C.rows, system.B.cols);
    const bool has_step = arguments.count % 2 == 1;
    if (has_step && !read_step(self, &given[4], &system.step))
        return false;
    const int first = 4 + has_step;
    return system_with(self, &system,
                       (argument_list){arguments.items + first, arguments.count - first}, result);
}

bool call_dss(evaluator *self, argument_list arguments, expression_value *result)
{
    enum { PLACE_OF_E = 4 };
    const binary_operator divide = {'\\', false};
    const expression_value E = arguments.items[PLACE_OF_E];
    expression_value *rest = evaluator_take(self, (size_t)arguments.count, sizeof *rest);
    for (int k = 0; rest && k + 1 < arguments.count; k++)
        rest[k] = arguments.items[k + (k >= PLACE_OF_E)];
    if (!rest || !apply_operator(self, divide, E, rest[0], &rest[0]) ||
        !apply_operator(self, divide, E, rest[1], &rest[1]) ||
        !call_ss(self, (argument_list){rest, arguments.count - 1}, result))
        return false;
    state_space system = *result->system;
    system.had_descriptor = true;
    return keep_system(self, &system, result);
}

bool call_order(evaluator *self, argument_list arguments, expression_value *result)
{
    return value_expect(self, arguments.items, VALUE_SYSTEM) &&
           value_scalar(self, arguments.items[0].system->A.rows, result);
}

/* MATLAB's controller form, of one numerator over one denominator. */
bool call_tf2ss(evaluator *self, argument_list arguments, expression_value *result)
{
    const matrix numerator = arguments.items[0].numbers, denominator = arguments.items[1].numbers;
    const int n = denominator.cols - 1, padding = denominator.cols - numerator.cols;
    expression_value *parts = self->outputs;
    if (numerator.rows != 1 || denominator.rows != 1 || n < 1 || padding < 0 ||
        numerator.cols < 1 || denominator.data[0] == 0.0)
        return EVALUATOR_FAIL(self, "tf2ss is known for the two rows of a proper fraction");
    if (!value_new(self, n, n, &parts[0]) || !value_new(self, n, 1, &parts[1]) ||
        !value_new(self, 1, n, &parts[2]) ||
        !value_scalar(self, padding == 0 ? numerator.data[0] / denominator.data[0] : 0.0,
                      &parts[3]))
        return false;
    parts[1].numbers.data[0] = 1.0;
    for (int k = 0; k < n; k++) {
        const double coefficient = denominator.data[k + 1] / denominator.data[0];
        const double above = k + 1 >= padding ? numerator.data[k + 1 - padding] : 0.0;
        const double direct = parts[3].numbers.data[0] * coefficient;
        AT(parts[0].numbers, 0, k) = 0.0 - coefficient;
        parts[2].numbers.data[k] = above / denominator.data[0] - direct;
        if (k > 0)
            AT(parts[0].numbers, k, k - 1) = 1.0;
    }
    self->output_count = 4;
    *result = parts[0];
    return value_check_finite(self, &parts[2]) && value_check_finite(self, &parts[3]);
}

bool system_field(evaluator *self, const state_space *system, const char *field,
                  expression_value *result)
{
    const matrix matrices[] = {system->A, system->B, system->C, system->D};
    if (system->had_descriptor)
        return EVALUATOR_FAIL(self, "the fields of a descriptor system are not known");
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
    static const char *const fields[] = {"A", "B", "C", "D", "Ts", NULL};
    if (!value_expect(self, arguments.items, VALUE_SYSTEM))
        return false;
    for (self->output_count = 0; fields[self->output_count]; self->output_count++)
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

/* c2dm(A, B, C, D, period, method) gives the four matrices. */
bool call_c2dm(evaluator *self, argument_list arguments, expression_value *result)
{
    expression_value given[3] = {[1] = arguments.items[4], arguments.items[arguments.count - 1]};
    expression_value sampled;
    return call_ss(self, (argument_list){arguments.items, 4}, &given[0]) &&
           sample_system(self, (argument_list){given, arguments.count - 3}, &sampled) &&
           call_ssdata(self, (argument_list){&sampled, 1}, result);
}
