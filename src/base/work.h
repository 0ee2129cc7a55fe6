/* The one kind of budget. Work is counted in the floating-point operations that a large matrix
 * product would do in the same time. Results then do not depend on the machine or its load. */
#ifndef SLQ_WORK_H
#define SLQ_WORK_H

#include <stdbool.h>

/* What one core does in about a second. */
#define WORK_SECOND 3e10

typedef struct {
    double limit, spent;
} work_budget;

static inline double work_left(work_budget budget)
{
    return budget.limit - budget.spent;
}

/* A real Schur form with two Lyapunov solves. Small ones run far below a product's speed. */
static inline double schur_work(double order)
{
    return 1.2e5 + 1.35e4 * order * order + 60.0 * order * order * order;
}

/* Both Gramians by doubling in single precision, with the gradient. */
static inline double doubling_work(double order, int squarings)
{
    return (1.5e3 + (6.0 + 2.6 * squarings) * order) * order * order;
}

#endif
