/* When DR's automatic step eta changes. A large eta moves between patterns and a small one
 * converges, so eta is halved whenever the residual stalls. */
#ifndef SLQ_DR_SCHEDULE_H
#define SLQ_DR_SCHEDULE_H

#include "base/work.h"
#include "method/convergence_monitor.h"

typedef struct {
    work_budget budget; /* for the caller to keep up to date */
    double prox_work;   /* likewise: the part of it that the iterations took */
    int since_change;   /* iterations on the same pattern */
    int since_halving, halvings;
    int fruitless_halvings; /* for the caller to zero when a better pattern is found */
    bool at_best;           /* DR has gone back to its best pattern, and eta changes no more */
} dr_schedule;

typedef enum {
    DR_GO_ON,
    DR_JUMP,  /* the pattern has settled: go to its optimum, if that is a fixed point */
    DR_HALVE, /* solve on the pattern, and then call dr_schedule_ends */
    DR_GIVE_UP,
} dr_action;

/* `full_work` is that of one solve with every block. */
dr_schedule dr_schedule_begin(double full_work);
/* After each iteration. */
dr_action dr_schedule_next(dr_schedule *schedule, const convergence_monitor *monitor);
/* Whether to go back to the best pattern instead of halving. */
bool dr_schedule_ends(const dr_schedule *schedule);

#endif
