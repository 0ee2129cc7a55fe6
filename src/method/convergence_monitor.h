/* Follows a method's relative residual, and says when and how the method has ended. */
#ifndef SLQ_CONVERGENCE_MONITOR_H
#define SLQ_CONVERGENCE_MONITOR_H

#include "base/outcome.h"
#include "sparselq.h"

typedef struct {
    double tolerance;
    int most_iterations;

    int iteration;
    double residual, first_residual; /* infinite before the first iteration */
    double best_residual;
    int since_progress, rises; /* iterations, and those of them in which the residual rose */
} convergence_monitor;

/* The options' tolerance and iteration limit, where they are given, replace these. The options
 * may be NULL. */
convergence_monitor monitor_begin(const slq_options *options, double tolerance,
                                  int most_iterations);
/* Counts one iteration. A run that reaches its limit with a residual that has long gone up and down
 * without improving has stalled: more iterations would not help. */
outcome monitor_update(convergence_monitor *monitor, double residual);
/* How a method ends whose inner solve ended so: it has diverged if its residual had run away. */
outcome monitor_after_failure(const convergence_monitor *monitor, outcome inner);
/* Forgets the best residual, after a change that makes it meaningless. */
void monitor_restart(convergence_monitor *monitor);

#endif
