/* The bound's forecast, from the reduced costs of one DFT-LQ solve. Those hold only near their
 * pattern, so each is corrected by what such moves really did. */
#ifndef SLQ_BOUND_FORECAST_H
#define SLQ_BOUND_FORECAST_H

#include "cost/bound/dft_lq.h"
#include "cost/forecast.h"

typedef enum { DROPPING, ADDING } move_direction;

/* What toggling a block did to the bound, beside its reduced cost at the time. */
typedef struct {
    double reduced_cost, change;
} observation;

typedef struct {
    observation *by_block[2]; /* the last of each direction */
    observation *by_column;   /* the last addition to each block column */
    double drop_ratio;        /* of a drop's change to its reduced cost */
    /* An added block soon runs into the inequality: a reduced cost r saves r / (1 + d sqrt(r)). */
    double damping;
    int additions;
} calibration;

typedef struct {
    forecast forecast;
    const calibration *calibration;
    const dft_lq_result *origin;
    int *moves_left; /* in each block column */
} bound_forecast;

/* Check the pool before using either. The calibration is borrowed. */
calibration calibration_new(memory_pool *pool, slq_pattern shape);
bound_forecast bound_forecast_new(memory_pool *pool, const lq_problem *problem,
                                  const calibration *corrections, const stop_token *stop);
/* The result is borrowed until the next load. */
void bound_forecast_load(bound_forecast *model, const lq_objective *objective,
                         const dft_lq_result *origin);
/* `after` is NULL where toggling the block left no bound of interest. */
void calibration_learn(calibration *corrections, int block, const dft_lq_result *before,
                       const dft_lq_result *after);

#endif
