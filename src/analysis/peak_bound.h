/* A bound on the peak of |C inv(j w I - F) B| over frequency, for many C at little cost each. With
 * g(t) = |C exp(F t) B|, Carlson's inequality gives
 *
 *     peak <= integral of g <= sqrt(pi) (integral of g^2 * integral of t^2 g^2)^(1/4),
 *
 * and both integrals are quadratic forms in C. For one real pole the bound is 5 % high. */
#ifndef SLQ_PEAK_BOUND_H
#define SLQ_PEAK_BOUND_H

#include "linalg/schur.h"

typedef struct {
    matrix gramian, moment; /* the integrals of exp(F t) B B' exp(F't), and of t^2 times that */
} peak_bound;

/* Check the pool before use. */
peak_bound peak_bound_new(memory_pool *pool, int order);
/* For a stable F in continuous time. */
void peak_bound_prepare(const peak_bound *bound, const schur_form *form, matrix B);
double peak_bound_of(const peak_bound *bound, matrix C);

/* An upper bound on tr(C X C') for a semidefinite X that has round-off. It skips the zeros of C. */
double quadratic_form_bound(matrix X, matrix C);

#endif
