/* Modes on the edge of stability that cost nothing. They are of two kinds:
 *
 *     unexcited   w'A = s w',  w'B = 0,  w'V = 0     the state stays where w'x = 0
 *     unseen      A v = s v,   Q v = 0               nothing depends on it, if K C v = 0
 *
 * Either way the cost does not depend on s. So the transform moves s to a stable place, keeps every
 * state, and leaves only the constraint K C v = 0 to the solvers. */
#ifndef SLQ_DRIFT_H
#define SLQ_DRIFT_H

#include "problem/plant.h"

/* The w and the v that all vertices share, as columns; each may have none. */
typedef struct {
    matrix unexcited, unseen;
} drift_modes;

/* Changes each A in place. The plant is well scaled, and has this typical rate. Check the pool. */
drift_modes drift_find_and_stabilise(memory_pool *pool, const lq_plant *plant, double rate);
/* The modes in other units, where new x_k = old x_order[k] / scale[k]. Check the pool. */
drift_modes drift_in_units(memory_pool *pool, drift_modes modes, const int *order,
                           const double *scale);
/* Makes known modes decay at this rate, in place, and sets plant->blind. The plant may have gained
 * delays since they were found. Check the pool. */
void drift_stabilise(memory_pool *pool, lq_plant *plant, drift_modes modes, double rate);

/* Y += weight * blind * blind', with a large weight for the sign +1; -1 takes that back. Drifting
 * measurements have no finite variance, and a fit in the norm of such a Y all but keeps K blind. */
void drift_weigh_covariance(const lq_plant *plant, matrix Y, int sign);

/* The orthogonal projection onto the gains that a pattern allows. */
typedef struct {
    const lq_plant *plant;
    matrix basis, row;
    int *support;
} gain_projector;

/* Check the pool before use. */
gain_projector gain_projector_new(memory_pool *pool, const lq_plant *plant);
/* As plant_mask, and makes each row blind to the drift. */
void gain_project(const gain_projector *projector, slq_pattern pattern, matrix K);

#endif
