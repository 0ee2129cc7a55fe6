/* What MATLAB, Octave and NumPy write around the numbers of a matrix. */
#ifndef SLQ_MATRIX_SYNTAX_H
#define SLQ_MATRIX_SYNTAX_H

#include <stdbool.h>

/* Skips blanks, line breaks and comments. */
const char *skip_layout(const char *at);

typedef enum { CALL_NONE, CALL_ARRAY, CALL_DIAGONAL } matrix_call;

/* Skips "A =". */
const char *skip_assignment(const char *text);
/* Skips a line such as "2×3 Matrix{Float64}:". `size`, which may be NULL, gets its rows and
 * columns. */
const char *matrix_text_skip_julia_heading(const char *text, long size[2]);
/* Skips "A =" and a call such as "np.array(". `call` may be NULL. */
const char *matrix_text_skip_opening(const char *text, matrix_call *call);
/* Whether this starts a line that MATLAB or Octave prints above a part of a matrix. */
bool matrix_text_is_display_heading(const char *text);

#endif
