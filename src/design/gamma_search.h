/* Bracketing and bisection of gamma, for a budget or a sweep. Each run of the method is a round. */
#ifndef SLQ_GAMMA_SEARCH_H
#define SLQ_GAMMA_SEARCH_H

#include "sparselq.h"

enum { MOST_ROUNDS = 24 };

typedef struct {
    double gamma;
    int blocks;
    bool too_sparse; /* for the budget, or to have a gain at all */
} round_result;

/* Starts as {0}. By rising gamma. */
typedef struct {
    round_result results[MOST_ROUNDS];
    int count;
} gamma_search;

void gamma_search_add(gamma_search *search, round_result result);
/* The next gamma, or NaN where there is no need for one. `fewest` and `most` are the block counts
 * that the links allow. */
double gamma_search_next(const gamma_search *search, const slq_options *options, int fewest,
                         int most);

#endif
