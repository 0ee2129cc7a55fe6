/* A required rate of decay, by an interior-point method. The slowest pole is not smooth in K where
 * poles meet, which they tend to do at the optimum, and SQP on the poles stalls there. The cost of
 * the loop with its poles shifted right by the rate is smooth, and finite just where the rate
 * holds. Its logarithm is the barrier. */
#ifndef SLQ_DECAY_BARRIER_H
#define SLQ_DECAY_BARRIER_H

#include "cost/h2/sqp.h"

/* After sqp_run, which ended with this violation. Leaves the solver at the better of that gain and
 * its own, and returns that one's violation. `padded` has weight and noise on every state, and
 * `kept` is workspace of the gain's shape. */
double decay_barrier_run(sqp_solver *sqp, const lq_plant *padded, matrix kept,
                         const stopping_criteria *until, double violation, outcome *ending);

#endif
