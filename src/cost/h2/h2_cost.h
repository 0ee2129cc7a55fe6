/* The true cost as a cost function: the squared H2 norm, or a polytope's guarantee. */
#ifndef SLQ_H2_COST_H
#define SLQ_H2_COST_H

#include "cost/cost_function.h"

/* NULL where memory ran out. */
cost_function *h2_cost_create(const lq_problem *problem, int threads, const stop_token *stop);

#endif
