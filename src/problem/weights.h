/* Whether x'Qx + 2x'Nu + u'Ru is a cost: the first step of a diagnosis. */
#ifndef SLQ_WEIGHTS_H
#define SLQ_WEIGHTS_H

#include "problem/diagnosis.h"

/* Notes what is wrong with Q, R and N; where nothing is, fills in their factors. */
bool diagnose_weights(plant_diagnosis *diagnosis);

#endif
