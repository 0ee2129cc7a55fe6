/* The least true cost on a pattern under the requirements, by sequential quadratic programming. It
 * may start from a gain that breaks them, but not from one that does not stabilise. */
#ifndef SLQ_SQP_H
#define SLQ_SQP_H

#include "cost/h2/constraints.h"
#include "cost/h2/h2_solver.h"

typedef struct {
    h2_solver *solver;
    constraint_evaluator evaluator;
    constraint_list at, trial; /* at the solver's two points */
    double multipliers[MOST_CONSTRAINTS + 1];
    /* The merit is cost / unit + barrier_weight * barrier + penalty * violation. */
    double unit, barrier_weight, penalty;
    double tightening; /* is added to every constraint */
    double promised;   /* the fall of the merit that the last step's model foresaw */
    matrix gradient;   /* of the cost with the barrier */
    matrix directions[MOST_CONSTRAINTS], gram;
    matrix lagrangian_gradient, best_K;
} sqp_solver;

/* Check the pool before use. The H2 solver is borrowed. */
sqp_solver sqp_new(memory_pool *pool, const lq_problem *problem, h2_solver *solver);
/* Evaluates the requirements at the solver's gain. Returns by how much they are broken, relatively:
 * 0 where they are met. */
double sqp_violation(sqp_solver *sqp);
/* After sqp_violation. Leaves the solver at the best gain that it met, and returns that one's
 * violation. The cutoff applies to gains that meet the requirements. */
double sqp_run(sqp_solver *sqp, const stopping_criteria *until, outcome *ending);
/* After sqp_run, which ended with this violation. SQP slows down at a kink as it nears a limit, so
 * a near miss is tried again with the limits drawn in. Returns the new violation. */
double sqp_retry(sqp_solver *sqp, const stopping_criteria *until, double violation,
                 outcome *ending);
/* After sqp_violation: replaces the solver's gradient by the Lagrangian's, so that a forecast
 * allows for what a block does for the requirements. */
void sqp_take_lagrangian(sqp_solver *sqp);

#endif
