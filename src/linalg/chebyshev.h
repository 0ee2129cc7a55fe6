/* Polynomials on [-1, 1] as Chebyshev series: sum of c[k] T_k(x), for k below CHEBYSHEV_TERMS. */
#ifndef SLQ_CHEBYSHEV_H
#define SLQ_CHEBYSHEV_H

#include "linalg/matrix.h"

enum { CHEBYSHEV_DEGREE = 32, CHEBYSHEV_TERMS = CHEBYSHEV_DEGREE + 1 };

/* The points of interpolation, from 1 down to -1. */
double chebyshev_point(int index);
/* Fills the square matrix that turns the values at those points into coefficients. */
void chebyshev_transform(matrix transform);

double chebyshev_value(const double *c, double x);
/* The series differs from c[0] by no more than this. */
double chebyshev_spread(const double *c);

typedef void chebyshev_visitor(void *context, double x);

/* Visits each x at which the series crosses `level`. It can miss only two crossings between which
 * the series stays within `accuracy` of the level. */
void chebyshev_crossings(const double *c, double level, double accuracy, chebyshev_visitor *visit,
                         void *context);
/* The greater of `known` and the maximum of the series, to within `accuracy`. */
double chebyshev_maximum(const double *c, double known, double accuracy);

#endif
