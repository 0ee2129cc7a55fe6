/* Refinement: the walk, from the method's topology. */
#include <stdlib.h>

#include "base/pattern.h"
#include "search/stages.h"
#include "search/walk.h"

typedef struct {
    job *work;
    walk *search;
} refine_state;

static void refine_destroy(void *state)
{
    refine_state *refine = state;
    if (!refine)
        return;
    walk_destroy(refine->search);
    free(refine);
}

static void *create_for(job *work, int blocks)
{
    refine_state *refine = calloc(1, sizeof *refine);
    if (!refine)
        return NULL;
    *refine = (refine_state){work, walk_create(work)};
    if (!refine->search) {
        refine_destroy(refine);
        return NULL;
    }
    walk_begin(refine->search, work->incumbent, blocks, 1.0);
    return refine;
}

static void *refine_create(job *work)
{
    if (!job_adopt_if_better(work, relaxation_widest(work->convex)))
        return NULL;
    return create_for(work, ANY_COUNT);
}

static void *swap_create(job *work)
{
    return create_for(work, slq_pattern_count(work->incumbent->pattern));
}

static outcome refine_step(void *state)
{
    const refine_state *refine = state;
    job *work = refine->work;
    const outcome ending = walk_step(refine->search);
    const relaxed *best = walk_best(refine->search);
    if (!pattern_equal(best->pattern, work->incumbent->pattern) && !job_adopt(work, best))
        return OUTCOME_NO_MEMORY;
    job_report_incumbent(work);
    return ending;
}

const stage_kind refine_stage = {SLQ_STAGE_REFINE, refine_create, refine_step, refine_destroy};
const stage_kind swap_stage = {SLQ_STAGE_REFINE, swap_create, refine_step, refine_destroy};
