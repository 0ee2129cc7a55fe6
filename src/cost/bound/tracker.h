/* Solves a program again and again while its numbers drift, each time from the last solution:
 * matrix-free where that is cheaper, and by interior point where that fails. */
#ifndef SLQ_TRACKER_H
#define SLQ_TRACKER_H

#include "base/outcome.h"
#include "cost/bound/program.h"

typedef struct tracker tracker;

/* NULL where memory ran out. The program must outlive the tracker. */
tracker *tracker_create(const program *task);
void tracker_destroy(tracker *follower);

/* `current` is the start, and becomes the solution. */
outcome tracker_solve(tracker *follower, const solve_settings *settings, solution *current);
/* On the scale of relaxation_work; none for NULL. */
double tracker_work_done(const tracker *follower);

#endif
