#include "method/course.h"

#include <math.h>

/* Fewer idle iterations than this prove nothing. */
enum { LEAST_STALL = 50, LEAST_SETBACKS = 10 };
/* A residual that does not fall to this share of its best has made no progress. */
static const double stall_ratio = 0.9, setback_ratio = 1.05;
static const double divergence_ratio = 1e6, runaway_ratio = 1e2;

course course_begin(const slq_options *options, double tolerance, int most_iterations)
{
    if (options && !isnan(options->tolerance))
        tolerance = options->tolerance;
    if (options && options->max_iterations > 0)
        most_iterations = options->max_iterations;
    return (course){tolerance, most_iterations, 0, HUGE_VAL, HUGE_VAL, HUGE_VAL, 0, 0};
}

outcome course_follow(course *run, double residual)
{
    run->setbacks += residual > setback_ratio * run->residual;
    run->residual = residual;
    if (run->iteration++ == 0)
        run->first_residual = residual;
    run->since_progress++;
    if (residual < stall_ratio * run->best_residual) {
        run->best_residual = residual;
        run->since_progress = run->setbacks = 0;
    }
    if (residual <= run->tolerance)
        return OUTCOME_SOLVED;
    if (!isfinite(residual) || residual > divergence_ratio * fmax(run->first_residual, 1.0))
        return OUTCOME_DIVERGED;
    if (run->iteration < run->most_iterations)
        return OUTCOME_RUNNING;
    return run->since_progress >= LEAST_STALL && run->setbacks >= LEAST_SETBACKS
               ? OUTCOME_STALLED
               : OUTCOME_ITERATION_LIMIT;
}

outcome course_after_failure(const course *run, outcome inner)
{
    if (is_interruption(inner))
        return inner;
    return run->residual > runaway_ratio * fmax(run->first_residual, 1.0) ? OUTCOME_DIVERGED
                                                                          : OUTCOME_STALLED;
}

void course_restart(course *run)
{
    run->best_residual = HUGE_VAL;
    run->since_progress = run->setbacks = 0;
}
