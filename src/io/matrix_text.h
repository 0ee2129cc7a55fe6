/* Matrices as MATLAB, Octave and NumPy write them: [0 1; 0 0], [[0. 1.] [0. 0.]], array([[0, 1],
 * [0, 0]]), diag([1 2]), or bare rows on lines of their own. */
#ifndef SLQ_MATRIX_TEXT_H
#define SLQ_MATRIX_TEXT_H

#include "io/document.h"
#include "io/grid.h"

bool matrix_text_read(reader *in, const node *scalar, const char *name, written_matrix *result);
/* Adds the numbers of one scalar to the grid's present row. */
bool matrix_text_add_row(grid *numbers, const node *scalar);

typedef enum { CALL_NONE, CALL_ARRAY, CALL_DIAGONAL } matrix_call;

/* Skips "A =" and a call such as "np.array(". `call` may be NULL. */
const char *matrix_text_skip_opening(const char *text, matrix_call *call);
/* Whether this starts a line that MATLAB or Octave prints above a part of a matrix. */
bool matrix_text_is_display_heading(const char *text);

#endif
