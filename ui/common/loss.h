/* One cost against another, in per cent. */
#ifndef SLQ_COMMON_LOSS_H
#define SLQ_COMMON_LOSS_H

#include "sparselq.h"

/* 100 (cost / base - 1). */
double percent_above(double cost, double base);
/* How far a design's true cost is above LQR's; never negative. */
double loss_over_lqr(const slq_design *design);

#endif
