/* From E dx/dt = A x + B u to dx/dt = inv(E) A x + inv(E) B u. */
#ifndef SLQ_DESCRIPTOR_H
#define SLQ_DESCRIPTOR_H

#include "linalg/matrix.h"

/* Replaces each target by inv(E) times it, once where targets share their data; absent ones are
 * skipped. E is square, and has as many rows as they. An E that is singular to working precision
 * is SLQ_ERROR_FORMAT. */
slq_code descriptor_apply(matrix E, const matrix *targets, int count, slq_error *error);

#endif
