/* Numbers, strings, and matrices in brackets. */
#include "io/expression/operators.h"
#include "io/expression/parser.h"
#include "io/expression/statements.h"
#include "io/text/matrix_syntax.h"
#include "io/text/number.h"

#include <stdlib.h>

bool parse_number(expression_parser *parser, expression_value *result)
{
    static const char digits[] = "0123456789";
    const char *end = parser->at + strspn(parser->at, digits);
    if (*end == '.' && !is_one_of(end[1], "*/\\^'."))
        end += 1 + strspn(end + 1, digits);
    if (is_one_of(*end, "eEdD") && is_digit(end[1 + is_one_of(end[1], "+-")]))
        end += 2 + strspn(end + 2, digits);
    double number = 0.0;
    if (is_word_character(*end) ||
        number_parse(parser->at, (size_t)(end - parser->at), '.', &number) != NUMBER_FINITE)
        return parser_refuse(parser);
    parser->at = end;
    return value_scalar(parser->evaluator, number, result);
}

static bool parse_string(expression_parser *parser, const char **text)
{
    const char quote = *parser->at, *end = skip_token(parser->at, parser->at);
    if (end == parser->at + 1)
        return parser_refuse(parser);
    char *copy = evaluator_take(parser->evaluator, (size_t)(end - parser->at), 1);
    *text = copy;
    for (const char *at = parser->at + 1; copy && at < end - 1; at += 1 + (*at == quote))
        *copy++ = *at;
    parser->at = end;
    return *text != NULL;
}

bool parse_texts(expression_parser *parser, expression_value *result)
{
    const bool is_cell = parser_take(parser, '{');
    const size_t most =
        is_cell ? (size_t)(find_outside_brackets(parser->at, "}") - parser->at) / 2 : 1;
    const char **items = evaluator_take(parser->evaluator, most + 1, sizeof *items);
    size_t count = 0;
    while (items && (is_cell ? !parser_take(parser, '}') : count == 0)) {
        if (parser_take(parser, ',') || parser_take(parser, ';') || parser_take(parser, '\n'))
            continue;
        parser->at = skip_continued_blanks(parser->at);
        if (!is_one_of(*parser->at, "'\"") || count == most)
            return parser_refuse(parser);
        if (!parse_string(parser, &items[count++]))
            return false;
    }
    *result = (expression_value){.kind = VALUE_TEXTS, .texts = {items, (int)count}};
    return items != NULL;
}

/* The entries of a matrix while it is parsed: finished rows first, then those of the open row. */
typedef struct {
    expression_value *items;
    size_t count, capacity, rows;
} entry_stack;

static bool end_row(expression_parser *parser, entry_stack *stack)
{
    if (stack->count == stack->rows)
        return true;
    expression_value *first = &stack->items[stack->rows], row;
    if (!value_join(parser->evaluator, (argument_list){first, (int)(stack->count - stack->rows)},
                    SIDE_BY_SIDE, &row))
        return false;
    *first = row;
    stack->count = ++stack->rows;
    return true;
}

static bool push_entry(expression_parser *parser, entry_stack *stack)
{
    /* A name makes no new value, but takes room here. */
    parser->evaluator->entries += (double)sizeof *stack->items / sizeof(double);
    if (parser->evaluator->entries > MAX_COMPUTED_ENTRIES)
        return evaluator_take(parser->evaluator, 1, 1) != NULL;
    expression_value *items = reader_grow(parser->evaluator->in, stack->items, stack->count,
                                          &stack->capacity, sizeof *items);
    if (!items)
        return false;
    stack->items = items;
    if (!parse_range(parser, &items[stack->count++]))
        return false;
    return skip_continued_blanks(parser->at) > parser->at || !*parser->at ||
           is_one_of(*parser->at, ",;]\n%#") || parser_refuse(parser);
}

/* Whether the brackets hold nothing but bracketed rows, as in [[a, b], [c, d]]. */
static bool holds_listed_rows(const char *at)
{
    for (at = skip_layout(at); *at == '['; at = skip_layout(at + (*at == ','))) {
        at = find_outside_brackets(at + 1, "];");
        if (*at != ']')
            return false;
        at = skip_layout(at + 1);
    }
    return *at == ']';
}

static bool parse_entries(expression_parser *parser, char closing, entry_stack *stack)
{
    const bool listed_rows = parser->evaluator->nested_rows && holds_listed_rows(parser->at);
    for (bool after_entry = false;;) {
        parser->at = skip_continued_blanks(parser->at);
        const char next = *parser->at;
        if (next == closing || is_one_of(next, ";\n")) {
            parser->at += next != '\0';
            if (!end_row(parser, stack))
                return false;
            if (next == closing)
                return true;
            after_entry = false;
        } else if (is_one_of(next, "%#")) {
            parser->at = skip_comment(parser->start, parser->at);
        } else if (next == ',' && after_entry) {
            parser->at++;
            after_entry = false;
        } else if (push_entry(parser, stack) && (!listed_rows || end_row(parser, stack))) {
            after_entry = true;
        } else {
            return false;
        }
    }
}

bool parse_matrix(expression_parser *parser, char closing, expression_value *result)
{
    entry_stack stack = {0};
    const bool done = parse_entries(parser, closing, &stack) &&
                      value_join(parser->evaluator, (argument_list){stack.items, (int)stack.rows},
                                 STACKED, result);
    free(stack.items);
    return done;
}
