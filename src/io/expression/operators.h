/* Arithmetic, concatenation and indexing. A result may be one of the operands. */
#ifndef SLQ_OPERATORS_H
#define SLQ_OPERATORS_H

#include "io/expression/evaluator.h"

typedef struct {
    char sign; /* one of + - * / \ ^ */
    bool by_entries;
} binary_operator;

bool apply_operator(evaluator *self, binary_operator operation, expression_value left,
                    expression_value right, expression_value *result);
/* Entry by entry. A row, a column or a number is repeated to the other's size. */
bool apply_to_pairs(evaluator *self, double (*function)(double, double), expression_value left,
                    expression_value right, expression_value *result);
bool value_transpose(evaluator *self, expression_value source, expression_value *result);
bool value_invert(evaluator *self, expression_value source, expression_value *result);
bool value_range(evaluator *self, double first, double step, double last, expression_value *result);
/* Fails where an entry is infinite, or would be complex. */
bool value_check_finite(evaluator *self, const expression_value *value);

typedef enum { SIDE_BY_SIDE, STACKED } join_direction;

bool value_join(evaluator *self, argument_list parts, join_direction direction,
                expression_value *result);

/* indexing.c: source(indices), and target(indices) = source, which may enlarge the target. It is
 * changed in place only if `is_sole_owner`. */
bool value_index(evaluator *self, expression_value source, argument_list indices,
                 expression_value *result);
bool value_assign(evaluator *self, expression_value *target, bool is_sole_owner,
                  argument_list indices, expression_value source);

#endif
