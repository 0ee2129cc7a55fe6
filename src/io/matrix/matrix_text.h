/* Matrices as MATLAB, Octave and NumPy write them: [0 1; 0 0], [[0. 1.] [0. 0.]], array([[0, 1],
 * [0, 0]]), diag([1 2]), or bare rows on lines of their own. */
#ifndef SLQ_MATRIX_TEXT_H
#define SLQ_MATRIX_TEXT_H

#include "io/matrix/grid.h"
#include "io/yaml/document.h"

bool matrix_text_read(reader *in, const node *scalar, const char *name, written_matrix *result);
/* Adds the numbers of one scalar to the grid's present row. */
bool matrix_text_add_row(number_grid *grid, const node *scalar);

#endif
