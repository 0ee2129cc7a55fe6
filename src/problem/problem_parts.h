/* The last steps of problem_create, once the plant has been transformed. Check the problem's pool.
 */
#ifndef SLQ_PROBLEM_PARTS_H
#define SLQ_PROBLEM_PARTS_H

#include "problem/problem.h"

/* model_terms.c. Extends the orders and the scales to what the transforms have added. */
void problem_extend_terms(lq_problem *problem);
/* first_gains.c. Replaces lqr_gain, which is LQR's at this vertex, by one shaped like K, and sets
 * observer_gain. */
void problem_find_first_gains(lq_problem *problem, int vertex);

#endif
