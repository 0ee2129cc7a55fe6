/* The best gain on all allowed blocks, where no convex problem gives it. */
#ifndef SLQ_DENSE_START_H
#define SLQ_DENSE_START_H

#include "cost/h2/stabilise.h"

/* False where LQR gives that gain, or for a polytope, one SDP. */
bool dense_start_is_needed(const lq_plant *plant);
/* The best of several starts. The stabiliser is of the problem's balanced plant. */
outcome dense_start_find(const lq_problem *problem, stabiliser *tools, matrix K);

#endif
