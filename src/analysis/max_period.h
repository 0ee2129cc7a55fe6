/* The shortest period of a zero-order hold at which a stable continuous loop is lost. */
#ifndef SLQ_MAX_PERIOD_H
#define SLQ_MAX_PERIOD_H

#include "base/outcome.h"
#include "base/stop_token.h"
#include "linalg/schur.h"

/* For dx/dt = A x + B u and F = A - B K, well balanced; `poles` are those of F. Lowers *period,
 * which may be NaN or infinite, to that of this loop. Solved, stopped, or out of memory. */
outcome max_period_find(matrix A, matrix F, const schur_form *poles, const stop_token *stop,
                        double *period);

#endif
