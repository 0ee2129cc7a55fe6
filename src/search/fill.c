/* The block counts that gamma jumps over. The walk moves from count to count on the bound, and
 * each pattern that it settles on is polished and offered by its true cost. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "search/frontier.h"
#include "search/h2/stages.h"
#include "search/stages.h"
#include "search/walk.h"

/* A sweep shares a few refinements' effort between its counts. */
static const double sweep_effort = 3.0, count_effort = 0.1, bisection_effort = 0.3;

typedef struct {
    job *work;
    walk *search;
    dft_lq_result start;
    candidate result;
    int target;
    bool walking;
    int too_few; /* for a loss budget: the largest count known to miss it */
    memory_pool pool;
} fill_state;

static void fill_destroy(void *state)
{
    fill_state *fill = state;
    if (!fill)
        return;
    walk_destroy(fill->search);
    pool_release(&fill->pool);
    free(fill);
}

static void *fill_create(job *work)
{
    fill_state *fill = calloc(1, sizeof *fill);
    if (!fill)
        return NULL;
    fill->work = work;
    fill->search = walk_create(work);
    fill->start = dft_lq_result_new(&fill->pool, work->task);
    fill->result = candidate_new(&fill->pool, work->task);
    fill->target = ANY_COUNT;
    fill->too_few = slq_pattern_count(work->task->pinned) - 1;
    if (!fill->search || fill->pool.failed) {
        fill_destroy(fill);
        return NULL;
    }
    return fill;
}

/* ANY_COUNT where there is none left. */
static int next_target(fill_state *fill)
{
    const job *work = fill->work;
    const int widest = slq_pattern_count(relaxation_full_solution(work->convex)->pattern);
    const bool first = fill->target == ANY_COUNT;
    if (work->options.goal == SLQ_GOAL_BLOCKS)
        return first && work->options.blocks < widest ? work->options.blocks : ANY_COUNT;
    if (work->options.goal == SLQ_GOAL_SWEEP) {
        if (!first && slq_pattern_count(walk_best(fill->search)->pattern) > fill->target)
            return ANY_COUNT;
        const int below = frontier_count_below(work->task, first ? widest : fill->target);
        return below > fill->too_few ? below : ANY_COUNT;
    }
    const candidate *answer = frontier_answer(work->found, &work->options);
    const int enough = answer ? slq_pattern_count(answer->pattern) : 0;
    if (!first && fill->target < enough)
        fill->too_few = fill->target;
    return enough > fill->too_few + 1 ? (enough + fill->too_few) / 2 : ANY_COUNT;
}

/* From the sparsest pattern found so far that has at least the blocks sought. */
static outcome begin_walk(fill_state *fill)
{
    const job *work = fill->work;
    const dft_lq_result *start = relaxation_full_solution(work->convex);
    for (int blocks = fill->target; blocks < slq_pattern_count(start->pattern); blocks++) {
        const candidate *known = frontier_at(work->found, blocks);
        if (!known)
            continue;
        pattern_copy(fill->start.pattern, known->pattern);
        if (is_interruption(job_solve(work, &fill->start)))
            return fill->start.ending;
        if (fill->start.ending == OUTCOME_SOLVED)
            start = &fill->start;
    }
    const slq_goal goal = work->options.goal;
    const double shared_effort =
        goal == SLQ_GOAL_SWEEP
            ? fmin(count_effort, sweep_effort / slq_pattern_count(work->task->allowed))
            : bisection_effort;
    walk_begin(fill->search, start, fill->target, goal == SLQ_GOAL_BLOCKS ? 1.0 : shared_effort);
    fill->walking = true;
    return OUTCOME_RUNNING;
}

static outcome offer_result(fill_state *fill)
{
    const job *work = fill->work;
    fill->walking = false;
    const outcome polishing =
        work->options.polish ? polish_candidate(work, &fill->result) : OUTCOME_SOLVED;
    if (!frontier_offer(work, &fill->result))
        return OUTCOME_NO_MEMORY;
    return is_interruption(polishing) ? polishing : OUTCOME_RUNNING;
}

static outcome fill_step(void *state)
{
    fill_state *fill = state;
    const job *work = fill->work;
    if (!fill->walking) {
        fill->target = next_target(fill);
        const outcome beginning = fill->target == ANY_COUNT ? OUTCOME_SOLVED : begin_walk(fill);
        if (beginning != OUTCOME_RUNNING)
            return beginning;
    }
    const outcome ending = walk_step(fill->search);
    const dft_lq_result *best = walk_best(fill->search);
    if (ending == OUTCOME_NO_MEMORY || !job_candidate_from(work, best, &fill->result))
        return OUTCOME_NO_MEMORY;
    job_show_gain(work, fill->result.K);
    work->snapshot->objective = best->bound;
    if (ending == OUTCOME_RUNNING)
        return ending;
    const outcome offering = offer_result(fill);
    return ending == OUTCOME_STOPPED ? ending : offering;
}

const stage_kind fill_stage = {SLQ_STAGE_SWEEP, fill_create, fill_step, fill_destroy};
