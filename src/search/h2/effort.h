/* Work is rationed by a count, never by the clock, so that a result does not depend on the machine.
 * The unit is one evaluation of the plant's true cost with its gradient. */
#ifndef SLQ_EFFORT_H
#define SLQ_EFFORT_H

#include "problem/plant.h"

/* Whether a polytope is so large that its guarantees come from the envelope where they can. */
bool prefers_envelope(const lq_plant *plant);
double effort_of_least_guarantee(const lq_plant *plant);
/* The effort of so many operations outside BLAS-3. */
double effort_of_operations(const lq_plant *plant, double operations);
/* What each kind of work may spend. A search spends this after its first pass down the counts. */
double effort_for_polish(const lq_plant *plant);
double effort_for_foothold(const lq_plant *plant);
double effort_for_edge(const lq_plant *plant);
double effort_for_search(const lq_plant *plant, int designs);

#endif
