/* The proof that no pattern has a lower bound + gamma * link_cost than the best one known. */
#ifndef SLQ_BRANCH_AND_BOUND_H
#define SLQ_BRANCH_AND_BOUND_H

#include "cost/bound/relaxation.h"
#include "search/archive.h"

typedef struct branch_and_bound branch_and_bound;

typedef struct {
    lq_relaxation *relaxation;
    design_archive *archive; /* ranked by the bound, and not empty; better designs go into it */
    double lower_bound;      /* that is known already */
    bool has_time_limit;     /* and so needs no budget of work */
    int threads;
    const stop_token *stop;
} branching_settings;

/* All that the settings point to must outlive it. NULL where memory ran out. */
branch_and_bound *branch_and_bound_create(const branching_settings *settings);
/* Accepts NULL. */
void branch_and_bound_destroy(branch_and_bound *tree);
/* One batch of nodes. OUTCOME_SOLVED once the gap is closed. */
outcome branch_and_bound_step(branch_and_bound *tree, double *lower_bound);

#endif
