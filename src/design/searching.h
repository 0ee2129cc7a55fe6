/* What the stages with a local search share: its budget, its starts, and the report of its answer.
 */
#ifndef SLQ_SEARCHING_H
#define SLQ_SEARCHING_H

#include "design/run.h"

/* Whether the whole curve is quick to find. */
bool has_quick_curve(const cost_function *cost);
/* The start of forward selection; NULL where there is none. */
outcome solve_sparse_start(cost_function *cost, const lq_objective *objective, slq_stage stage,
                           candidate **result);
/* Replaces run->stage.search. */
outcome begin_search(slq_run *run, cost_function *cost, design_archive *archive,
                     search_settings settings, bool building_up);
void report_answer(slq_run *run, const design_archive *archive, design_goal goal);
/* For a plan's `after`: the archive's answer becomes the incumbent. */
void adopt_answer(slq_run *run, outcome ending);
/* The stage's own archive, which ranks by this cost without a gamma. */
design_archive *own_archive(slq_run *run, slq_objective cost);
void offer_all(design_archive *target, const design_archive *source);

#endif
