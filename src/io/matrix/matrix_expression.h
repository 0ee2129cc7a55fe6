/* Where a matrix or an entry could not be read as plain numbers, it may be an expression. */
#ifndef SLQ_MATRIX_EXPRESSION_H
#define SLQ_MATRIX_EXPRESSION_H

#include "io/matrix/grid.h"
#include "io/yaml/node.h"

/* Both are called with the reader's error set, and leave it where the text is no expression. */
bool matrix_expression_read(reader *in, const node *scalar, const char *name,
                            written_matrix *result);
/* Adds one entry to the grid's present row, or with `several` any number of them. */
bool matrix_expression_add(number_grid *grid, const node *scalar, bool several);

#endif
