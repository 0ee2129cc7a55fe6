/* Modes that feedback cannot move, and their names. */
#ifndef SLQ_MODES_H
#define SLQ_MODES_H

#include "linalg/matrix.h"

typedef enum { MODE_NONE, MODE_UNSTABLE, MODE_ON_AXIS } mode_kind;

typedef struct {
    mode_kind kind;
    double real, imaginary; /* in the s-plane */
    double *share;          /* the caller's: how much each state takes part */
    int count;              /* of all the hidden modes that are not stable, this one included */
} mode;

/* Looks among the modes of A that are not stable for one whose eigenvector has C v = 0, to within
 * the tolerance; one on the imaginary axis comes first. Given A' and B', that is a mode out of the
 * inputs' reach. False where memory ran out. */
bool mode_find_hidden(mode *found, matrix A, matrix C, double step, double rate, double tolerance);

/* As in "the mode at +2 (state x3)". A model with a dt has it in the z-plane. */
void mode_describe(char *text, size_t size, const mode *subject, const slq_model_data *model);
/* The entries with the largest shares, as in "states p1 and v2". */
void entries_describe(char *text, size_t size, const double *share, const slq_layout *layout,
                      slq_axis axis);

#endif
