/* What a change of pattern would cost, by the metric's quadratic model of the true cost around one
 * gain. In that model each block row is a least-squares fit of its own, so dropping, adding and
 * swapping a block have closed forms that allow for retuning, as in Optimal Brain Surgeon. */
#ifndef SLQ_FORECAST_H
#define SLQ_FORECAST_H

#include "search/h2/tuner.h"

enum { NO_BLOCK = -1 };

/* Dropping one block, adding one, or both, and what that adds to cost + gamma * link_cost. */
typedef struct {
    int drop, add;
    double change;
} flip;

typedef enum { RATED_NOTHING, RATED_DROPS, RATED_ALL } rating;

typedef struct {
    rating rated;
    double value;         /* its part of cost + gamma * link_cost, but for a constant */
    flip drop, add, swap; /* the best of each kind; the change is infinite where there is none */
} row_forecast;

typedef struct {
    const lq_plant *plant;
    /* Links, for the caller to set before loading. Those without data restrict nothing. */
    double gamma;
    matrix price;
    slq_pattern kept, allowed;

    slq_pattern pattern;
    row_forecast *rows;
    flip *flips, *swaps; /* for each block: its own drop or add, and its best swap in its row */
    double effort;       /* all work so far, in floating-point operations */

    matrix input_roots, covariance;
    matrix
        targets; /* states by inputs: the right-hand sides of the fits, for inputs of unit weight */
    matrix inverse_root, weights, spill, residual, spare, small[2];
    int *support, *factored, factored_count;
} forecast;

/* Check the pool before use. */
forecast forecast_new(memory_pool *pool, const lq_plant *plant);
void forecast_load(forecast *model, slq_pattern pattern, const tuned_point *point);
void forecast_set_pattern(forecast *model, slq_pattern pattern);
void forecast_apply(forecast *model, flip change);
/* Brings a row's flips up to date. */
const row_forecast *forecast_rate(forecast *model, int row, rating detail);
/* To five digits. Symmetric plants are full of ties, which round-off must not decide. */
double forecast_coarsen(double change);
/* The model's best gain on its present pattern. */
void forecast_gain(forecast *model, matrix K);

#endif
