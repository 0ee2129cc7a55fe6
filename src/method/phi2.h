/* The paper's phi2: gamma times the prices of the blocks that are not zero.
 *
 * A `metric`, shaped like K, weighs the squares of the entries in a norm; an absent one is all
 * ones. */
#ifndef SLQ_PHI2_H
#define SLQ_PHI2_H

#include "cost/candidate.h"

/* sqrt(sum of metric * (first - second)^2). The second may be absent. */
double weighted_distance(matrix metric, matrix first, matrix second);
double block_squared_norm(const lq_plant *plant, matrix metric, matrix point, int block);

/* The prox of eta * phi2: zeroes each block whose squared norm is at most 2 eta times its price,
 * and marks the others in `kept`. */
void hard_threshold_blocks(const lq_objective *objective, matrix metric, double eta, matrix point,
                           slq_pattern kept);
/* The largest eta at which a pattern's optimum, with this subgradient of phi1, is a fixed point of
 * DR: no block in use is dropped, and no other comes back. */
double largest_fixed_point_eta(const lq_objective *objective, matrix metric, slq_pattern pattern,
                               matrix optimum, matrix subgradient);

#endif
