/* What the two halves of the parser share. Each function steps over what it has parsed. */
#ifndef SLQ_PARSER_H
#define SLQ_PARSER_H

#include "io/expression/evaluator.h"
#include "io/text/characters.h"

typedef struct {
    evaluator *evaluator;
    const char *start, *at;
    locator places;
    bool in_brackets;
    int end; /* what `end` stands for, or -1 */
} expression_parser;

/* parser.c */
bool parse_range(expression_parser *parser, expression_value *result);
/* Steps over the character where it is the next but for blanks. */
bool parser_take(expression_parser *parser, char character);
/* Sets the fault that what follows is not understood. It is false. */
bool parser_refuse(expression_parser *parser);

/* literals.c */
bool parse_number(expression_parser *parser, expression_value *result);
/* One string, or strings in braces. */
bool parse_texts(expression_parser *parser, expression_value *result);
/* After the opening bracket. */
bool parse_matrix(expression_parser *parser, char closing, expression_value *result);

#endif
