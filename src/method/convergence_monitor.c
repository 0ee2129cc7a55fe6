#include "method/convergence_monitor.h"

#include <math.h>

static const struct {
    double progress_ratio;         /* a residual below this share of its best is progress */
    double rise_ratio;             /* one above this multiple of the last has risen */
    int stall_window, stall_rises; /* fewer iterations and rises without progress prove nothing */
    double divergence_ratio;       /* to the first residual */
    double runaway_ratio;          /* the same, where an inner solve has failed as well */
} constants = {0.9, 1.05, 50, 10, 1e6, 1e2};

convergence_monitor monitor_begin(const slq_options *options, double tolerance, int most_iterations)
{
    if (options && !isnan(options->tolerance))
        tolerance = options->tolerance;
    if (options && options->max_iterations > 0)
        most_iterations = options->max_iterations;
    return (convergence_monitor){tolerance, most_iterations, 0, HUGE_VAL, HUGE_VAL, HUGE_VAL, 0, 0};
}

static bool has_grown(const convergence_monitor *monitor, double ratio)
{
    return monitor->residual > ratio * fmax(monitor->first_residual, 1.0);
}

outcome monitor_update(convergence_monitor *monitor, double residual)
{
    monitor->rises += residual > constants.rise_ratio * monitor->residual;
    monitor->residual = residual;
    if (monitor->iteration++ == 0)
        monitor->first_residual = residual;
    monitor->since_progress++;
    if (residual < constants.progress_ratio * monitor->best_residual) {
        monitor->best_residual = residual;
        monitor->since_progress = monitor->rises = 0;
    }
    if (residual <= monitor->tolerance)
        return OUTCOME_SOLVED;
    if (!isfinite(residual) || has_grown(monitor, constants.divergence_ratio))
        return OUTCOME_DIVERGED;
    if (monitor->iteration < monitor->most_iterations)
        return OUTCOME_RUNNING;
    return monitor->since_progress >= constants.stall_window &&
                   monitor->rises >= constants.stall_rises
               ? OUTCOME_STALLED
               : OUTCOME_ITERATION_LIMIT;
}

outcome monitor_after_failure(const convergence_monitor *monitor, outcome inner)
{
    if (is_interruption(inner))
        return inner;
    return has_grown(monitor, constants.runaway_ratio) ? OUTCOME_DIVERGED : OUTCOME_STALLED;
}

void monitor_restart(convergence_monitor *monitor)
{
    monitor->best_residual = HUGE_VAL;
    monitor->since_progress = monitor->rises = 0;
}
