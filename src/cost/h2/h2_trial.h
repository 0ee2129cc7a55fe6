/* One trial on the true cost: a stabilising start on a pattern, and the descent from it. */
#ifndef SLQ_H2_TRIAL_H
#define SLQ_H2_TRIAL_H

#include "cost/cost_function.h"
#include "cost/h2/quadratic_model.h"
#include "cost/h2/sqp.h"
#include "cost/h2/stabilise.h"

/* The starts of the attempts that look elsewhere. Later ones are random. */
enum { PENALISE_DENSE = ATTEMPT_ELSEWHERE, SHIFT_DENSE, SHIFT_START };

/* What one worker needs. */
typedef struct {
    h2_solver *solver;
    stabiliser stabiliser;
    quadratic_model model;
    sqp_solver *sqp; /* NULL until a requirement needs it */
    matrix K;
} h2_workspace;

typedef struct {
    cost_function base;
    h2_workspace workspaces[MOST_WORKERS];
    matrix dense; /* the best gain with every block */
    outcome preparation;
    memory_pool pool;
} h2_cost;

/* The operations `minimise` and `load`. */
void h2_trial_minimise(cost_function *base, int worker, int threads, trial *request);
forecast *h2_trial_load(cost_function *base, int worker, const lq_objective *objective,
                        const candidate *design);

#endif
