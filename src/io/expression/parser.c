/* Evaluates while it parses, by recursive descent. From the loosest to the tightest:
 *
 *     range    a:b  a:step:b
 *     sum      +  -
 *     product  *  /  \  .*  ./  .\
 *     sign     -a  +a
 *     power    ^  .^  '  .'      from the left; an exponent may have a sign
 *
 * Directly inside square brackets a blank parts two entries, as in [a -b] and [a (b)], unless it
 * stands beside a binary operator, as in [a - b]. */
#include "io/expression/parser.h"

#include "io/expression/functions.h"
#include "io/expression/operators.h"
#include "io/expression/statements.h"
#include "io/text/matrix_syntax.h"

static const char UNICODE_MINUS[] = "\u2212";

/* Gives the fault the present place, unless it has that of an earlier statement. */
static bool place_fault(expression_parser *parser)
{
    if (parser->evaluator->fault.at.line == 0)
        parser->evaluator->fault.at = locate(&parser->places, parser->at);
    return false;
}

bool parser_refuse(expression_parser *parser)
{
    parser->at = skip_blanks(parser->at);
    if (*parser->at == '\0' || *parser->at == '\n')
        evaluator_set_fault(parser->evaluator, "the expression ends too early");
    else
        evaluator_set_fault(parser->evaluator, "'%s' is not understood",
                            excerpt_of(parser->at, strnlen(parser->at, sizeof(excerpt))).text);
    parser->evaluator->fault.is_of_syntax = true;
    return false;
}

bool parser_take(expression_parser *parser, char character)
{
    const char *next = skip_continued_blanks(parser->at);
    if (*next == character)
        parser->at = next + 1;
    return *next == character;
}

/* The same for what follows a value and would start another entry after a blank. */
static bool take_suffix(expression_parser *parser, char character)
{
    return (!parser->in_brackets || *parser->at == character) && parser_take(parser, character);
}

static bool take_operator(expression_parser *parser, const char *signs, binary_operator *operation)
{
    const char *next = skip_continued_blanks(parser->at);
    const bool after_blank = next > parser->at, is_minus = starts_with(next, UNICODE_MINUS);
    operation->by_entries = *next == '.' && is_one_of(next[1], "*/\\^");
    operation->sign = is_minus ? '-' : next[operation->by_entries];
    if (!is_one_of(operation->sign, signs))
        return false;
    next += is_minus ? strlen(UNICODE_MINUS) : 1U + operation->by_entries;
    if (parser->in_brackets && after_blank && is_one_of(operation->sign, "+-") &&
        skip_continued_blanks(next) == next)
        return false;
    parser->at = next;
    return true;
}

static bool parse_argument(expression_parser *parser, const char *end, expression_value *result)
{
    const char *first = skip_continued_blanks(parser->at);
    if (*first == ':' && skip_continued_blanks(first + 1) == end) {
        *result = (expression_value){.kind = VALUE_COLON};
        return true;
    }
    if (parse_range(parser, result) &&
        (skip_continued_blanks(parser->at) == end || parser_refuse(parser)))
        return true;
    place_fault(parser);
    return evaluator_unknown(parser->evaluator, result);
}

/* After the opening parenthesis. */
static bool parse_arguments(expression_parser *parser, const matrix *indexed, argument_list *list)
{
    *list = (argument_list){0};
    if (parser_take(parser, ')'))
        return true;
    const char *end = parser->at - 1;
    do {
        end = find_outside_brackets(end + 1, ",)");
        if (++list->count > MAX_ARGUMENTS)
            return EVALUATOR_FAIL(parser->evaluator, "a call has more than %d arguments",
                                  MAX_ARGUMENTS);
    } while (*end == ',');
    if (*end != ')')
        return EVALUATOR_FAIL(parser->evaluator, "a parenthesis is not closed");
    list->items = evaluator_take(parser->evaluator, (size_t)list->count, sizeof *list->items);
    const expression_parser outer = *parser;
    bool done = list->items != NULL;
    parser->in_brackets = false;
    for (int k = 0; done && k < list->count; k++) {
        if (indexed)
            parser->end = list->count == 1 ? entry_count(*indexed)
                          : k == 0         ? indexed->rows
                                           : indexed->cols;
        end = find_outside_brackets(parser->at, ",)");
        done = parse_argument(parser, end, &list->items[k]);
        parser->at = end + 1;
    }
    parser->in_brackets = outer.in_brackets;
    parser->end = outer.end;
    return done;
}

static bool parse_name(expression_parser *parser, expression_value *result)
{
    evaluator *self = parser->evaluator;
    const size_t length = name_length(parser->at);
    char name[MAX_VARIABLE_NAME + 1] = "";
    if (length > MAX_VARIABLE_NAME)
        return parser_refuse(parser);
    memcpy(name, parser->at, length);
    if (parser->end >= 0 && strcmp(name, "end") == 0) {
        parser->at += length;
        return value_scalar(self, parser->end, result);
    }
    const name_lookup lookup = self->find(self, name, result);
    const function_entry *function = lookup == NAME_ABSENT ? function_find(name) : NULL;
    if (lookup == NAME_ABSENT && !function)
        return EVALUATOR_FAIL(self,
                              parser->at[length] == '(' ? "the function '%s' is not known"
                                                        : "'%s' is not defined",
                              name);
    if (lookup == NAME_FAILED ||
        (!function && result->kind == VALUE_UNKNOWN && !value_expect(self, result, VALUE_MATRIX)))
        return false;
    parser->at += length;
    argument_list arguments = {0};
    const bool has_arguments = take_suffix(parser, '(');
    if (has_arguments && !parse_arguments(parser, function ? NULL : &result->numbers, &arguments))
        return false;
    if (function)
        return function_call(self, function, arguments, result);
    return !has_arguments || value_index(self, *result, arguments, result);
}

static bool parse_primary(expression_parser *parser, expression_value *result)
{
    *result = (expression_value){0};
    parser->at = skip_continued_blanks(parser->at);
    const char first = *parser->at;
    if (is_digit(parser->at[first == '.']))
        return parse_number(parser, result);
    if (is_letter(first))
        return parse_name(parser, result);
    if (is_one_of(first, "'\"{"))
        return parse_texts(parser, result);
    if (first != '(' && first != '[')
        return parser_refuse(parser);
    const bool in_brackets = parser->in_brackets;
    parser->at++;
    parser->in_brackets = first == '[';
    const bool done = first == '[' ? parse_matrix(parser, ']', result)
                                   : parse_range(parser, result) &&
                                         (parser_take(parser, ')') || parser_refuse(parser));
    parser->in_brackets = in_brackets;
    return done;
}

typedef bool parse_function(expression_parser *parser, expression_value *result);

static bool parse_signed(expression_parser *parser, parse_function *operand,
                         expression_value *result)
{
    bool negative = false;
    parser->at = skip_continued_blanks(parser->at);
    for (binary_operator sign; take_operator(parser, "+-", &sign);
         parser->at = skip_continued_blanks(parser->at))
        negative ^= sign.sign == '-';
    double zero = 0.0;
    return operand(parser, result) &&
           (!negative || apply_operator(parser->evaluator, (binary_operator){'-', true},
                                        value_of(matrix_view(&zero, 1, 1), 0.0), *result, result));
}

static bool parse_power(expression_parser *parser, expression_value *result)
{
    bool done = parse_primary(parser, result);
    while (done) {
        binary_operator power;
        expression_value exponent;
        parser->at += starts_with(parser->at, ".'");
        if (take_suffix(parser, '\''))
            done = value_transpose(parser->evaluator, *result, result);
        else if (take_operator(parser, "^", &power))
            done = parse_signed(parser, parse_primary, &exponent) &&
                   apply_operator(parser->evaluator, power, *result, exponent, result);
        else
            break;
    }
    return done;
}

static bool parse_factor(expression_parser *parser, expression_value *result)
{
    return parse_signed(parser, parse_power, result);
}

static bool parse_chain(expression_parser *parser, const char *signs, parse_function *operand,
                        expression_value *result)
{
    if (!operand(parser, result))
        return false;
    for (binary_operator operation; take_operator(parser, signs, &operation);) {
        expression_value right;
        if (!operand(parser, &right) ||
            !apply_operator(parser->evaluator, operation, *result, right, result))
            return false;
    }
    return true;
}

static bool parse_product(expression_parser *parser, expression_value *result)
{
    return parse_chain(parser, "*/\\", parse_factor, result);
}

static bool parse_bounds(expression_parser *parser, expression_value *result)
{
    double bounds[3];
    int count = 0;
    do {
        if (!parse_chain(parser, "+-", parse_product, result))
            return false;
        if (count == 0 && *skip_continued_blanks(parser->at) != ':')
            return true;
        if (!value_number(parser->evaluator, result, &bounds[count++]))
            return false;
    } while (count < 3 && parser_take(parser, ':'));
    return value_range(parser->evaluator, bounds[0], count == 3 ? bounds[1] : 1.0,
                       bounds[count - 1], result);
}

bool parse_range(expression_parser *parser, expression_value *result)
{
    evaluator *self = parser->evaluator;
    if (self->depth >= MAX_EXPRESSION_DEPTH)
        return EVALUATOR_FAIL(self, "it is nested deeper than the limit of %d",
                              MAX_EXPRESSION_DEPTH);
    self->depth++;
    const bool done = parse_bounds(parser, result);
    self->depth--;
    return done;
}

static expression_parser parser_for(evaluator *self, placed_text source)
{
    self->output_count = 0;
    return (expression_parser){self, source.text, source.text, {source.text, source.at}, false, -1};
}

bool evaluate(evaluator *self, placed_text source, expression_value *result)
{
    expression_parser parser = parser_for(self, source);
    parser.at = skip_layout(parser.at);
    if (!parse_range(&parser, result))
        return place_fault(&parser);
    parser_take(&parser, ';');
    parser.at = skip_layout(skip_continued_blanks(parser.at));
    return *parser.at == '\0' || parser_refuse(&parser) || place_fault(&parser);
}

static bool hand_over(evaluator *self, const expression_value *value, place at, matrix *result)
{
    *result = value->numbers;
    if (value_expect(self, value, VALUE_MATRIX) &&
        (entry_count(*result) > 0 || EVALUATOR_FAIL(self, "the result is empty")))
        return true;
    self->fault.at = at;
    return false;
}

bool evaluate_matrix(evaluator *self, placed_text source, matrix *result)
{
    expression_value value;
    return evaluate(self, source, &value) && hand_over(self, &value, source.at, result);
}

bool evaluate_row(evaluator *self, placed_text source, matrix *result)
{
    expression_parser parser = parser_for(self, source);
    expression_value value;
    parser.in_brackets = true;
    return parse_matrix(&parser, '\0', &value) ? hand_over(self, &value, source.at, result)
                                               : place_fault(&parser);
}

bool evaluate_arguments(evaluator *self, placed_text source, const matrix *indexed,
                        argument_list *arguments)
{
    expression_parser parser = parser_for(self, source);
    parser.at++;
    return parse_arguments(&parser, indexed, arguments) || place_fault(&parser);
}
