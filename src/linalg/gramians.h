/* Both Lyapunov equations of a loop F at once, by Smith's doubling in single precision:
 *
 *     L = V + P V P' + P^2 V P'^2 + ...,     S = M + P'M P + P'^2 M P^2 + ...
 *
 * In discrete time P is F. In continuous time it is the Cayley transform (p I + F) W, with
 * W = inv(p I - F), and 2 p W V W' and 2 p W'M W take the places of V and M. It is all matrix
 * products, and several times faster than a Schur form unless the poles are spread widely. */
#ifndef SLQ_GRAMIANS_H
#define SLQ_GRAMIANS_H

#include "linalg/schur.h"

typedef struct {
    double shift;  /* p, or 0 in discrete time */
    int squarings; /* that a loop like the one planned for takes; 0 where a Schur form is better */
} doubling_plan;

typedef struct {
    int order;
    float *power, *square, *L, *S, *halves[2];
    int *pivots;
    /* Of the last sum: */
    int squarings;
    double radius; /* of P, estimated from the fall of its powers */
} gramian_series;

typedef enum {
    SERIES_SUMMED,
    SERIES_DIVERGES, /* F is not stable */
    SERIES_UNDECIDED /* single precision cannot tell */
} series_outcome;

/* For loops whose poles are like these. */
doubling_plan doubling_plan_for(const schur_form *poles, bool discrete);
/* Whether a plan for one loop would serve another, with these poles. */
bool doubling_plan_serves(doubling_plan plan, const schur_form *poles);
/* Check the pool before use. */
gramian_series gramian_series_new(memory_pool *pool, int order);
/* L and S hold the symmetric V and M on entry, and change only where the series are summed. That
 * ends at a power of P whose squared norm, which bounds the relative error, is within tolerance. */
series_outcome gramians_sum(gramian_series *series, matrix F, double shift, double tolerance,
                            matrix L, matrix S);

#endif
