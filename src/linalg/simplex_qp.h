/* A small convex quadratic program on a simplex:
 *
 *     min x'G x / 2 - c'x   subject to   x >= 0,  sum of x = total. */
#ifndef SLQ_SIMPLEX_QP_H
#define SLQ_SIMPLEX_QP_H

#include "linalg/matrix.h"

/* G is symmetric and semidefinite. x must be feasible on entry, and c is overwritten. */
void simplex_qp_solve(matrix G, double *c, double tolerance, double *x);

#endif
