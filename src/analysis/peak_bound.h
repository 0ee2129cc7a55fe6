/* A bound on the peak of |C inv(j w I - F) B| over frequency, for many C at little cost each. With
 * g(t) = |C exp(F t) B|, Carlson's inequality gives
 *
 *     peak <= integral of g <= sqrt(pi) (integral of g^2 * integral of t^2 g^2)^(1/4),
 *
 * and both integrals are quadratic forms in C. For one real pole the bound is 5 % high. In
 * discrete time it holds for sums over the steps k, with k + 1/2 for t (Landau). */
#ifndef SLQ_PEAK_BOUND_H
#define SLQ_PEAK_BOUND_H

#include "linalg/certified_cost.h"

typedef struct {
    matrix gramian, moment; /* the integrals of exp(F t) B B' exp(F't), and of t^2 times that */
} peak_bound;

/* Check the pool before use. */
peak_bound peak_bound_new(memory_pool *pool, int order);
/* For the certifier's last loop, which was stable, and a B in its balanced coordinates. */
void peak_bound_prepare(const peak_bound *bound, const cost_certifier *certifier, matrix B);
double peak_bound_of(const peak_bound *bound, matrix C);

/* An upper bound on tr(C X C') for a semidefinite X that has round-off. It skips the zeros of C. */
double quadratic_form_bound(matrix X, matrix C);

#endif
