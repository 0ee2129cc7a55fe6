/* The matrix exponential. */
#ifndef SLQ_EXPONENTIAL_H
#define SLQ_EXPONENTIAL_H

#include "linalg/matrix.h"

/* In place; NaN where A is not finite. False where memory ran out. */
bool matrix_exponential(matrix A);

#endif
