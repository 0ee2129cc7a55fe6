/* The values of gamma at which a budget or a sweep runs its method. */
#ifndef SLQ_ROUNDS_H
#define SLQ_ROUNDS_H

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
} rounds;

void rounds_add(rounds *done, round_result result);
/* The next gamma, or NaN where there is no need for one. `fewest` and `most` are the block counts
 * that the links allow. */
double rounds_next(const rounds *done, const slq_options *options, int fewest, int most);

#endif
