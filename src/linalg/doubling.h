/* Smith's doubling for the series X + P X P' + P^2 X P'^2 + ..., which solves a discrete Lyapunov
 * equation by matrix products alone. It is less accurate than a Schur form, and several times
 * faster. */
#ifndef SLQ_DOUBLING_H
#define SLQ_DOUBLING_H

#include "linalg/matrix.h"

/* Sums the series into X, until a power of P has a norm below the tolerance. A tolerance of at most
 * 1 thus proves that P is stable, and X may be absent where only that is wanted. False where the
 * powers grow, or fall too slowly. P is destroyed, and the scratch is of its size. */
bool doubling_sum(matrix X, matrix P, double tolerance, matrix scratch);

#endif
