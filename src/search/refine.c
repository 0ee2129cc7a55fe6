/* Refinement: the walk, from the method's topology. A stable plant gets a second walk, from no
 * links at all, because building a sparse pattern up often ends in a better valley than pruning
 * one. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "search/stages.h"
#include "search/walk.h"

typedef enum { CHOOSING, FROM_THE_METHOD, FROM_NO_LINKS, FROM_THE_BEST } leg;

static const double leg_effort[] = {
    [FROM_THE_METHOD] = 0.15, [FROM_NO_LINKS] = 0.55, [FROM_THE_BEST] = 0.3};

typedef struct {
    job *work;
    walk *search;
    leg now;
    dft_lq_result bare;
    memory_pool pool;
} refine_state;

static void refine_destroy(void *state)
{
    refine_state *refine = state;
    if (!refine)
        return;
    walk_destroy(refine->search);
    pool_release(&refine->pool);
    free(refine);
}

static void *create_for(job *work, int blocks)
{
    refine_state *refine = calloc(1, sizeof *refine);
    if (!refine)
        return NULL;
    const lq_problem *task = work->task;
    refine->work = work;
    refine->search = walk_create(work);
    refine->bare = dft_lq_result_new(&refine->pool, task);
    if (!refine->search || refine->pool.failed) {
        refine_destroy(refine);
        return NULL;
    }
    for (int block = 0; block < pattern_size(task->allowed); block++)
        refine->bare.pattern.on[block] = job_block_price(work, block) == 0.0;
    const bool sparse = slq_pattern_count(work->incumbent->pattern) <=
                        2 * (task->allowed.rows + task->allowed.cols);
    const bool may_build_up = blocks == ANY_COUNT && sparse && isfinite(task->open_loop_cost) &&
                              !pattern_equal(refine->bare.pattern, work->incumbent->pattern);
    refine->now = may_build_up ? CHOOSING : FROM_THE_BEST;
    walk_begin(refine->search, work->incumbent, blocks, 1.0);
    return refine;
}

static void *refine_create(job *work)
{
    if (!job_adopt_if_better(work, relaxation_full_solution(work->convex)))
        return NULL;
    return create_for(work, ANY_COUNT);
}

static void *swap_create(job *work)
{
    return create_for(work, slq_pattern_count(work->incumbent->pattern));
}

static outcome begin_next_leg(refine_state *refine)
{
    const job *work = refine->work;
    if (refine->now == CHOOSING && is_interruption(job_solve(work, &refine->bare)))
        return refine->bare.ending;
    if (refine->bare.ending != OUTCOME_SOLVED) {
        refine->now = FROM_THE_BEST;
        return OUTCOME_RUNNING;
    }
    refine->now++;
    walk_begin(refine->search, refine->now == FROM_NO_LINKS ? &refine->bare : work->incumbent,
               ANY_COUNT, leg_effort[refine->now]);
    return OUTCOME_RUNNING;
}

static outcome refine_step(void *state)
{
    refine_state *refine = state;
    job *work = refine->work;
    const outcome choosing = refine->now == CHOOSING ? begin_next_leg(refine) : OUTCOME_RUNNING;
    const outcome ending = choosing != OUTCOME_RUNNING ? choosing : walk_step(refine->search);
    const dft_lq_result *best = walk_best(refine->search);
    const bool changed = !pattern_equal(best->pattern, work->incumbent->pattern);
    if (changed && !(refine->now == FROM_NO_LINKS ? job_adopt_if_better : job_adopt)(work, best))
        return OUTCOME_NO_MEMORY;
    job_report_incumbent(work);
    return ending == OUTCOME_SOLVED && refine->now != FROM_THE_BEST ? begin_next_leg(refine)
                                                                    : ending;
}

const stage_kind refine_stage = {SLQ_STAGE_REFINE, refine_create, refine_step, refine_destroy};
const stage_kind swap_stage = {SLQ_STAGE_REFINE, swap_create, refine_step, refine_destroy};
