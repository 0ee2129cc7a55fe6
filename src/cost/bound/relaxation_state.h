/* What the files behind relaxation.h share. */
#ifndef SLQ_RELAXATION_STATE_H
#define SLQ_RELAXATION_STATE_H

#include "cost/bound/relaxation.h"

typedef struct dft_lq_cache dft_lq_cache;

typedef struct {
    slq_pattern within;
    double negligible; /* the shortfall at which the set is complete */
    int most_rounds;   /* unless it has no solution yet */
    int rounds;
} working_set;

struct lq_relaxation {
    const lq_problem *task;
    block_scaling scaling; /* where LQR's covariance has identity blocks */
    dft_lq_cache *cache;
    dft_lq_result full_solution;
    outcome widening; /* OUTCOME_RUNNING until it has ended */
    working_set set;
    memory_pool pool;
};

/* Recent answers, within a fixed amount of memory. NULL where there is none. */
dft_lq_cache *dft_lq_cache_create(const lq_problem *task);
void dft_lq_cache_destroy(dft_lq_cache *cache);
/* Fills in the answer where it is known. */
bool dft_lq_cache_recall(const dft_lq_cache *cache, const dft_lq_request *request,
                         dft_lq_result *result);
void dft_lq_cache_store(dft_lq_cache *cache, const dft_lq_request *request,
                        const dft_lq_result *result);

/* Whether a growing set is quicker than one solve: on a large pattern, or where LQR is local. */
bool working_set_pays(const lq_relaxation *relaxation, working_set set, dft_lq_result *scratch);
/* Sets the pattern of the next round, from the last round's answer. False where memory ran out. */
bool working_set_choose(const lq_relaxation *relaxation, working_set *set, dft_lq_result *result);
/* OUTCOME_RUNNING where another round is needed. */
outcome working_set_judge(const lq_relaxation *relaxation, working_set *set, dft_lq_result *result);

/* Solves one question from scratch. Safe on several threads, once the widest is known. */
void dft_lq_solve(const lq_relaxation *relaxation, const dft_lq_request *request,
                  dft_lq_result *result, int threads, const stop_token *stop);
/* Fills answer->prices. False where memory ran out. */
bool first_order_reduced_costs(const lq_plant *plant, const dft_lq_result *result);

#endif
