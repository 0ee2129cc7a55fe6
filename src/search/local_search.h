/* The local search over patterns, for either cost. It works on an archive, in two phases:
 *
 * 1. Greedy paths. Backward elimination from the full solution, and forward selection from a sparse
 *    design, go by the forecast, many blocks at a time while that works.
 * 2. Best-first search. Of all drops, additions and swaps from all designs met so far, it tries
 *    those with the greatest expected improvement of what the goal reads from the archive.
 *
 * Its batches have fixed sizes, so its result does not depend on the number of threads. */
#ifndef SLQ_LOCAL_SEARCH_H
#define SLQ_LOCAL_SEARCH_H

#include "cost/cost_function.h"
#include "search/archive.h"

typedef struct local_search local_search;

typedef struct {
    design_goal goal;
    slq_stage stage; /* that gets the credit */
    /* Where the paths begin; NULL for no such path. Forward selection also begins where backward
     * elimination ends, if that is a few blocks below the goal. */
    candidate *dense, *sparse;
    double work;     /* for the second phase */
    double patience; /* the share of it that may pass without a better answer */
} search_settings;

/* The cost function, which must be prepared, and the archive must outlive it. NULL where memory ran
 * out. */
local_search *local_search_create(cost_function *cost, design_archive *archive,
                                  const search_settings *settings);
/* Accepts NULL. */
void local_search_destroy(local_search *search);
/* Offers a design to the archive, and lets the second phase start from it. */
void local_search_seed(local_search *search, candidate *design);
/* One batch of the first phase. OUTCOME_SOLVED, with no work done, once that is over. */
outcome local_search_step_paths(local_search *search);
/* One batch of trials. OUTCOME_SOLVED once the search has given up on anything better. */
outcome local_search_step(local_search *search);
/* The last design that entered the archive, or NULL. */
const candidate *local_search_latest(const local_search *search);

#endif
