/* What the two methods with a group-l1 penalty on the true cost have in common. The penalty is
 * gamma * price * |K_ij| in the model's units, so their iterates are in those units too. */
#ifndef SLQ_GROUP_LASSO_H
#define SLQ_GROUP_LASSO_H

#include "method/method.h"

typedef struct {
    run_context *context;
    phi1_function *phi1;
    matrix K, previous; /* the sparse iterate, and the one before it */
    matrix gradient;    /* of the cost, at the last gain that was evaluated */
    double curvature;   /* a mean of the cost's, along the entries of K */
    int iteration, most_iterations;
    double tolerance;
    memory_pool pool;
} group_lasso;

/* The limit and the tolerance serve where the options have none. False where memory ran out. Close
 * it in either case. */
bool group_lasso_open(group_lasso *lasso, run_context *context, int most_iterations,
                      double tolerance);
void group_lasso_close(group_lasso *lasso);
/* Evaluates K. Where the outcome is OUTCOME_SOLVED, the cost is in phi1->value. */
outcome group_lasso_evaluate(group_lasso *lasso, matrix gradient);
/* Evaluates the first K. Running, or diverged where that does not stabilise. */
outcome group_lasso_start(group_lasso *lasso);

/* The prox of step * penalty, in place. */
void soft_threshold_blocks(const group_lasso *lasso, matrix K, double step);
/* Counts an iteration and shows K. */
void group_lasso_observe(group_lasso *lasso, double residual, double eta);
/* How the iteration ended. At the end K becomes the result, of infinite cost where it does not
 * stabilise. */
outcome group_lasso_conclude(group_lasso *lasso, outcome ending);

#endif
