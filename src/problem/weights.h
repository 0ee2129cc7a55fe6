/* Whether x'Qx + 2x'Nu + u'Ru is a cost: the first step of a diagnosis. */
#ifndef SLQ_WEIGHTS_H
#define SLQ_WEIGHTS_H

#include "problem/diagnosis.h"

/* Notes what is wrong with Q, R and N; where nothing is, fills in their factors. */
bool diagnose_weights(plant_diagnosis *diagnosis);
/* Replaces the factors by those of one sampled vertex, whose weights are valid as the model's are.
 */
void factor_sampled_weights(plant_diagnosis *diagnosis, const lq_plant *vertex);

#endif
