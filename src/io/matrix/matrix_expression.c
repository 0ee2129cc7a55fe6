#include "io/matrix/matrix_expression.h"

#include "io/text/matrix_syntax.h"
#include "io/yaml/values.h"

bool matrix_expression_read(reader *in, const node *scalar, const char *name,
                            written_matrix *result)
{
    matrix values;
    if (!retry_as_expression(in, scalar, name, evaluate_matrix, &values))
        return false;
    const key_rule *rule = grid_start(in, name, scalar->at).rule;
    if (values.rows > rule->longest || values.cols > rule->longest) {
        key_rule_refuse(in, scalar->at, rule);
        return false;
    }
    /* A copy, because a parameter may share the numbers, and E changes them. */
    *result = (written_matrix){.name = name,
                               .at = scalar->at,
                               .values = matrix_clone(&in->pool, values),
                               .form = values.rows > 1   ? FORM_ROWS
                                       : values.cols > 1 ? FORM_FLAT
                                                         : FORM_NUMBER};
    return result->values.data || reader_no_memory(in);
}

bool matrix_expression_add(number_grid *grid, const node *scalar, bool several)
{
    matrix values;
    if (!retry_as_expression(grid->in, scalar, grid->result.name, evaluate_row, &values))
        return false;
    if (values.rows > 1 || (values.cols > 1 && !several))
        return READER_FAIL(grid->in, scalar->at,
                           "Put commas between entries. Write a matrix of blocks as [A, B; C, D].",
                           "entry (%d, %d) of %s is not one number: '%s'", grid->rows + 1,
                           grid->in_row + 1, grid->result.name, node_excerpt(scalar).text);
    for (int k = 0; k < values.cols; k++)
        if (!grid_add_value(grid, values.data[k], scalar->at))
            return false;
    return true;
}
