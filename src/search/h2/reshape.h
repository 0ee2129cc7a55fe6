/* Many changes of pattern at once, judged by the forecast alone. Each ends early when the watch
 * expires. */
#ifndef SLQ_RESHAPE_H
#define SLQ_RESHAPE_H

#include "search/h2/forecast.h"

typedef struct {
    forecast model;
    const stop_token *limit;
    flip *ranked; /* the result of reshape_rank, and workspace otherwise */
    slq_pattern saved;
    uint64_t seed;
} reshaper;

/* Check the pool before use. */
reshaper reshaper_new(memory_pool *pool, const lq_plant *plant, const stop_token *limit);

typedef struct {
    int count;        /* at most this many */
    double allowance; /* for the loss of all together */
    double ceiling;   /* for the change by any one */
} drop_limits;

/* Drops the cheapest blocks: one in any case, and more within the limits. Returns how many. */
int reshape_drop(reshaper *shape, drop_limits limits);
void reshape_add(reshaper *shape, int count);
/* Makes up to `most` changes that each gain more than `least_gain`. */
void reshape_improve(reshaper *shape, int most, double least_gain, bool keep_count);
/* The forecast of cost + gamma * link_cost on the present pattern, but for a constant. */
double reshape_value(reshaper *shape);
/* Drops or adds a block at random, where the links leave one: in one row, or in ANY_ROW. Returns
 * its row, or ANY_ROW. */
int reshape_flip_at_random(reshaper *shape, int row, bool dropping);
int reshape_random_below(reshaper *shape, int limit);
/* Iterated local search for so many operations: a few swaps at random in one row, and improvements
 * from there, which stay where they end lower by `least_gain`. */
void reshape_shake(reshaper *shape, double operations, double least_gain, bool keep_count);
/* Lists the `width` best drops and additions, their pairs, and as many swaps within rows. Returns
 * the length of the list. */
int reshape_rank(reshaper *shape, int width);
int flip_compare(const void *first, const void *second);

enum { WIDEST_RANKING = 16, ANY_ROW = -1 };

#endif
