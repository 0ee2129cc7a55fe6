/* A cost function's estimate of what a change of pattern would do, around one design.
 *
 * The cost function rates one block row at a time. This file keeps the ratings, and chains them
 * into changes of many blocks. Every change includes gamma's charge for the blocks that it moves.
 */
#ifndef SLQ_FORECAST_H
#define SLQ_FORECAST_H

#include "base/stop_token.h"
#include "cost/candidate.h"

enum { NO_BLOCK = -1 };

/* Drops one block, adds one, or both. The change is infinite where that is not possible. */
typedef struct {
    int drop, add;
    double change;
} move;

typedef enum { RATED_NOTHING, RATED_DROPS, RATED_ALL } rating;

typedef struct {
    rating rated;
    move drop, add, swap; /* the best of each kind */
} row_moves;

typedef struct forecast forecast;

struct forecast {
    /* Supplied by the cost function. `rate_row` passes each of the row's moves to forecast_note.
     * `toggled` marks the rows whose ratings a toggled block has outdated. `is_dear` says that a
     * row is too dear to rate for every move: it then gets drops alone, many at once. */
    void (*rate_row)(forecast *self, int row, rating detail);
    void (*toggled)(forecast *self, int block);
    bool (*is_dear)(const forecast *self, int row);

    const stop_token *stop; /* every function here ends early on it */
    lq_objective objective;
    slq_pattern pattern;   /* with the moves that have been applied */
    row_moves *rows;       /* one for each block row */
    move *singles, *swaps; /* for each block: its drop or addition, and its best swap in its row */
    move *ranked;          /* the result of forecast_rank, and workspace otherwise */
    double work;           /* since the design was loaded */
    /* For each block, added to what its drop is rated at. A load sets it to NULL, for none. */
    const double *surcharge;
};

/* For the cost function. Check the pool before use. */
forecast forecast_new(memory_pool *pool, const lq_problem *problem, const stop_token *stop);
void forecast_reset(forecast *self, const lq_objective *objective, slq_pattern pattern);
/* Whether the links let this block go, or come. */
bool forecast_may_toggle(const forecast *self, int block);
/* Records a move, given its change of phi1 alone. */
void forecast_note(forecast *self, int drop, int add, double phi1_change);

/* Moves that were applied together. */
typedef struct {
    int moves;
    double change, phi1_change; /* their sums */
    double size;                /* the sum of the magnitudes of their changes of phi1 */
} compound_move;

void forecast_apply(forecast *self, move change);
void forecast_set_pattern(forecast *self, slq_pattern pattern);
/* A move's change of phi1. */
double forecast_phi1_change(const forecast *self, move change);

typedef struct {
    int count;        /* of blocks */
    double allowance; /* for the rise of phi1 by all together */
    double ceiling;   /* for the change by any one */
} move_limits;

/* Each applies the best move in any case, and then more within the limits. */
compound_move forecast_drop(forecast *self, move_limits limits);
compound_move forecast_add(forecast *self, move_limits limits);
/* Applies up to `most` moves that each gain more than `least_gain`. */
compound_move forecast_improve(forecast *self, int most, double least_gain, bool keep_count);

enum { WIDEST_RANKING = 24 };

/* Lists in self->ranked the `width` best drops, then as many additions and swaps within rows, and
 * then pairs of a drop and an addition in different rows. Returns the length of the list. */
int forecast_rank(forecast *self, int width);

#endif
