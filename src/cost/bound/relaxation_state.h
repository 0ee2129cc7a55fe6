/* What the files behind relaxation.h share. */
#ifndef SLQ_RELAXATION_STATE_H
#define SLQ_RELAXATION_STATE_H

#include "cost/bound/relaxation.h"

typedef struct memo memo;

typedef struct {
    slq_pattern within;
    double negligible; /* the shortfall at which the set is complete */
    int most_rounds;   /* unless it has no solution yet */
    int rounds;
} growth;

struct relaxation {
    const lq_problem *task;
    frame view; /* where LQR's covariance has identity blocks */
    memo *answers;
    relaxed widest;
    outcome widening; /* OUTCOME_RUNNING until it has ended */
    growth set;
    memory_pool pool;
};

/* Recent answers, within a fixed amount of memory. NULL where there is none. */
memo *memo_create(const lq_problem *task);
void memo_destroy(memo *answers);
/* Fills in the answer where it is known. */
bool memo_recall(const memo *answers, relaxed *question);
void memo_keep(memo *answers, const relaxed *answer);

/* Whether a growing set is quicker than one solve: on a large pattern, or where LQR is local. */
bool growth_pays(const relaxation *convex, growth set, relaxed *scratch);
/* Sets the pattern of the next round, from the last round's answer. False where memory ran out. */
bool growth_choose(const relaxation *convex, growth *set, relaxed *answer);
/* OUTCOME_RUNNING where another round is needed. */
outcome growth_judge(const relaxation *convex, growth *set, relaxed *answer);

/* Solves one question from scratch. Safe on several threads, once the widest is known. */
void dft_lq_solve(const relaxation *convex, relaxed *question, int threads, const stop_token *stop);
/* Fills answer->prices. False where memory ran out. */
bool price_blocks(const lq_plant *plant, const relaxed *answer);

#endif
