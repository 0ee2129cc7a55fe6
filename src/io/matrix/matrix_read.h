/* Reading a matrix in any of its forms: a list of rows, a paste, sparse entries, OpenCV's mapping,
 * or a CSV file. `name` is its key, which also sets its limit. */
#ifndef SLQ_MATRIX_READ_H
#define SLQ_MATRIX_READ_H

#include "io/matrix/grid.h"
#include "io/yaml/document.h"

bool read_matrix(reader *in, const node *value, const char *name, written_matrix *result);
/* Checks the shape, after turning a flat list into the row or column that is wanted. `rows` or
 * `cols` may be ANY_SIZE. `reason` ends the message, as in "A has 3 rows". */
bool fit_matrix(reader *in, written_matrix *given, int rows, int cols, const char *reason);
/* The first step of that: drops a row of column numbers where it is one row too many. */
bool settle_header(reader *in, written_matrix *given, int rows);
/* Reads and fits. */
bool read_sized_matrix(reader *in, const node *value, const char *name, int rows, int cols,
                       const char *reason, matrix *result);

enum { ANY_SIZE = -1 };

#endif
