#include "search/frontier.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"

enum { EVERY_COUNT_LIMIT = 199, DENSE_COUNTS = 32 };
static const double grid_ratio = 1.08;
/* Less than this is round-off, and the candidate that came first stays. */
static const double least_improvement = 1e-9;

struct frontier {
    const lq_problem *task;
    int largest_count;
    candidate **by_count;
    memory_pool pool;
};

frontier *frontier_create(const lq_problem *task)
{
    frontier *front = calloc(1, sizeof *front);
    if (!front)
        return NULL;
    front->task = task;
    front->largest_count = pattern_size(task->allowed);
    front->by_count = POOL_ARRAY(&front->pool, candidate *, front->largest_count + 1);
    if (front->pool.failed) {
        frontier_destroy(front);
        return NULL;
    }
    return front;
}

void frontier_destroy(frontier *front)
{
    if (!front)
        return;
    pool_release(&front->pool);
    free(front);
}

bool frontier_saves(double cost, double rival)
{
    return cost < rival * (1.0 - least_improvement);
}

static bool cheaper(const candidate *offered, const candidate *kept)
{
    return !kept || frontier_saves(offered->cost, kept->cost);
}

bool frontier_offer(const job *work, const candidate *offered)
{
    frontier *front = work->found;
    candidate **slot = &front->by_count[slq_pattern_count(offered->pattern)];
    if (!isfinite(offered->cost) || !cheaper(offered, *slot))
        return true;
    if (!*slot) {
        candidate *fresh = POOL_ARRAY(&front->pool, candidate, 1);
        const candidate blank = candidate_new(&front->pool, front->task);
        if (front->pool.failed)
            return false;
        *fresh = blank;
        *slot = fresh;
    }
    candidate_copy(*slot, offered);
    work->snapshot->improvements++;
    return true;
}

void frontier_remove(frontier *front, int blocks)
{
    front->by_count[blocks] = NULL;
}

const candidate *frontier_at(const frontier *front, int blocks)
{
    return blocks >= 0 && blocks <= front->largest_count ? front->by_count[blocks] : NULL;
}

const candidate *frontier_answer(const frontier *front, const slq_options *options)
{
    const candidate *best = NULL;
    const double affordable = front->task->lqr_cost * (1.0 + options->max_loss / 100.0);
    for (int blocks = 0; blocks <= front->largest_count; blocks++) {
        const candidate *next = front->by_count[blocks];
        if (options->goal == SLQ_GOAL_BLOCKS && blocks > options->blocks)
            break;
        if (!next)
            continue;
        if (options->goal != SLQ_GOAL_MAX_LOSS)
            best = cheaper(next, best) ? next : best;
        else if (next->cost <= affordable * (1.0 + least_improvement))
            return next;
    }
    return best;
}

int frontier_count_below(const lq_problem *task, int blocks)
{
    if (blocks <= DENSE_COUNTS || slq_pattern_count(task->allowed) <= EVERY_COUNT_LIMIT)
        return blocks - 1;
    int below = DENSE_COUNTS;
    while ((int)ceil(below * grid_ratio) < blocks)
        below = (int)ceil(below * grid_ratio);
    return below;
}
