/* What the methods that iterate on P have in common. */
#ifndef SLQ_ITERATE_H
#define SLQ_ITERATE_H

#include "cost/bound/phi1.h"
#include "method/stage.h"

/* phi1 in the model's units where eta is given, as in the paper; else in units of effort. */
bound_phi1 *iterate_function(const job *work, bool eta_given);
/* The first P: a warm start's, the one that the options ask for, or the widest solution's. */
void iterate_start(const job *work, bound_phi1 *function, matrix P);
/* Whether that is far from any optimum. */
bool iterate_starts_cold(const job *work);
/* Leaves P for the next method. */
void iterate_hand_over(job *work, const bound_phi1 *function, matrix P);

/* The prox of eta * phi2: zeroes each block whose squared norm is at most 2 eta times its price,
 * and notes the others in `kept`. */
void drop_weak_blocks(const job *work, matrix P, double eta, slq_pattern kept);

#endif
