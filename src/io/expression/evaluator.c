/* Values, faults and limits. */
#include "io/expression/evaluator.h"

#include "io/text/characters.h"
#include "io/text/matrix_syntax.h"
#include "io/text/number.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum { BLOCK_OVERHEAD = 8 }; /* of one allocation, in numbers */

void evaluator_set_fault(evaluator *self, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(self->fault.cause, sizeof self->fault.cause, format, arguments);
    va_end(arguments);
    self->fault.at = (place){0};
    self->fault.is_of_syntax = false;
}

bool evaluator_refuse(evaluator *self, const char *what)
{
    if (self->in->code == SLQ_OK)
        reader_refuse(
            self->in, self->fault.at,
            "Write numbers, or MATLAB's arithmetic on names that 'parameters' defines, as "
            "in 'parameters: {m: 0.15}'.",
            "%s cannot be evaluated: %s", what, self->fault.cause);
    return false;
}

bool evaluator_unknown(evaluator *self, expression_value *result)
{
    if (self->in->code != SLQ_OK)
        return false;
    const evaluation_fault fault = self->fault;
    evaluation_fault *why = evaluator_take(self, 1, sizeof *why);
    if (!why)
        return false;
    *why = fault;
    *result = (expression_value){.kind = VALUE_UNKNOWN, .why = why};
    return true;
}

void *evaluator_take(evaluator *self, size_t count, size_t size)
{
    const double entries = (double)count * (double)size / sizeof(double) + BLOCK_OVERHEAD;
    if (self->entries + entries > MAX_COMPUTED_ENTRIES) {
        evaluator_set_fault(self, "the file computes more than the limit of %d numbers",
                            MAX_COMPUTED_ENTRIES);
        return NULL;
    }
    self->entries += entries;
    void *memory = pool_take(&self->in->pool, count > 0 ? count : 1, size);
    if (!memory)
        reader_no_memory(self->in);
    return memory;
}

bool evaluator_spend(evaluator *self, double operations)
{
    if (self->operations + operations > MAX_OPERATIONS)
        return EVALUATOR_FAIL(self, "the file takes more than the limit of %.0f operations",
                              MAX_OPERATIONS);
    self->operations += operations;
    return true;
}

bool value_new(evaluator *self, double rows, double cols, expression_value *result)
{
    if (!(fmax(rows, 1.0) * fmax(cols, 1.0) <= MAX_VALUE_ENTRIES))
        return EVALUATOR_FAIL(self, "a matrix of %.0f by %.0f is past the limit of %d entries",
                              rows, cols, MAX_VALUE_ENTRIES);
    const int height = (int)fmax(rows, 0.0), width = (int)fmax(cols, 0.0);
    /* An empty matrix is charged for its long side, which loops still walk. */
    const size_t count = (size_t)(fmax(rows, 1.0) * fmax(cols, 1.0));
    double *data = evaluator_take(self, count, sizeof *data);
    *result = value_of(matrix_view(data, height, width), 0.0);
    return data != NULL;
}

bool value_scalar(evaluator *self, double number, expression_value *result)
{
    if (!value_new(self, 1, 1, result))
        return false;
    result->numbers.data[0] = number;
    return true;
}

bool value_expect(evaluator *self, const expression_value *value, value_kind kind)
{
    static const char *const nouns[] = {[VALUE_UNKNOWN] = "nothing",
                                        [VALUE_MATRIX] = "a matrix",
                                        [VALUE_COLON] = "a colon",
                                        [VALUE_TEXTS] = "text",
                                        [VALUE_SYSTEM] = "a system"};
    if (value->kind == kind)
        return true;
    if (value->kind != VALUE_UNKNOWN)
        return EVALUATOR_FAIL(self, "%s stands where %s is needed", nouns[value->kind],
                              nouns[kind]);
    self->fault = *value->why;
    return false;
}

bool value_number(evaluator *self, const expression_value *value, double *number)
{
    if (!value_expect(self, value, VALUE_MATRIX))
        return false;
    if (entry_count(value->numbers) != 1)
        return EVALUATOR_FAIL(self, "a matrix of %d by %d stands where one number is needed",
                              value->numbers.rows, value->numbers.cols);
    *number = value->numbers.data[0];
    return true;
}

bool value_integer(evaluator *self, const expression_value *value, int *number)
{
    double given = 0.0;
    if (!value_number(self, value, &given))
        return false;
    if (given != floor(given) || fabs(given) > MAX_VALUE_ENTRIES)
        return EVALUATOR_FAIL(self, "%g stands where a whole number of at most %d is needed", given,
                              MAX_VALUE_ENTRIES);
    *number = (int)given;
    return true;
}

const char *expression_next_name(const char *text, size_t *length)
{
    for (const char *at = text; *at;) {
        const char *start = at++;
        if (is_one_of(*start, "%#"))
            at = line_end(start);
        if (!is_word_character(*start) && *start != '.')
            continue;
        while (is_word_character(*at)) /* a word after a digit or a point is no name */
            at++;
        *length = (size_t)(at - start);
        if (is_letter(*start))
            return start;
    }
    return NULL;
}

/* A sign is an operator between two values, and not before a number of its own. */
static bool has_operator(const char *text)
{
    char before = ' ';
    for (const char *at = text; *at; before = *at++) {
        if (is_one_of(*at, "%#"))
            at = line_end(at) - 1;
        else if (is_one_of(*at, "*/\\^(:") ||
                 (is_one_of(*at, "+-") &&
                  (is_digit(before) || before == ']' || !starts_number(at))))
            return true;
    }
    return false;
}

text_content expression_content(const char *text)
{
    text = skip_layout(text);
    if (matrix_text_is_display_heading(text) || matrix_text_skip_julia_heading(text, NULL) > text)
        return TEXT_OF_NUMBERS;
    size_t length = 0;
    const char *name = expression_next_name(text, &length);
    if (name && (is_word(name, length, "nan") || is_word(name, length, "inf") ||
                 starts_with(name, "np.") || starts_with(name, "array(")))
        return TEXT_OF_NUMBERS;
    return name ? TEXT_WITH_NAMES : has_operator(text) ? TEXT_OF_ARITHMETIC : TEXT_OF_NUMBERS;
}
