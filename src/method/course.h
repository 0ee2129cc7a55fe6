/* Follows a method's relative residual, and says when and how the method has ended. */
#ifndef SLQ_COURSE_H
#define SLQ_COURSE_H

#include "method/stage.h"

typedef struct {
    double tolerance;
    int most_iterations;

    int iteration;
    double residual, first_residual; /* infinite before the first iteration */
    double best_residual;
    int since_progress, setbacks; /* iterations, and those of them in which the residual rose */
} course;

/* The options' tolerance and iteration limit, where they are given, replace these. The options
 * may be NULL. */
course course_begin(const slq_options *options, double tolerance, int most_iterations);
/* Counts one iteration. A run that reaches its limit with a residual that has long gone up and down
 * without improving has stalled: more iterations would not help. */
outcome course_follow(course *run, double residual);
/* How a run ends whose inner solve ended so. One that failed on iterates that had grown out of
 * all proportion has diverged. */
outcome course_after_failure(const course *run, outcome inner);
/* Forgets the best residual, after a change that makes it meaningless. */
void course_restart(course *run);

#endif
