#include "search/h2/ladder.h"

#include <math.h>

#include "base/pattern.h"
#include "search/frontier.h"

/* A rival pattern must save this share of the loss over LQR, or the tuner's error would decide
 * between the twins of a symmetric plant. */
static const double least_saving = 1e-4, round_off = 1e-11;
/* A saving of this share on the same pattern is another optimum, with other neighbours. */
static const double other_optimum = 0.01;

ladder ladder_new(job *work)
{
    ladder steps = {.work = work,
                    .gamma = work->found ? 0.0 : work->options.gamma,
                    .top = slq_pattern_count(work->task->allowed),
                    .best = -1,
                    .lowest = -1};
    steps.rungs = POOL_ARRAY(&steps.pool, rung, steps.top + 1);
    for (int count = 0; steps.rungs && count <= steps.top; count++)
        steps.rungs[count].value = INFINITY;
    return steps;
}

double ladder_value(const ladder *steps, slq_pattern pattern, double cost)
{
    return cost + steps->gamma * problem_link_cost(steps->work->task, pattern);
}

static void pass_on(ladder *steps, int count)
{
    job *work = steps->work;
    const rung *kept = &steps->rungs[count];
    if (steps->best < 0 || kept->value < steps->rungs[steps->best].value * (1.0 - round_off))
        steps->best = count;
    if (steps->lowest < 0 || count < steps->lowest)
        steps->lowest = count;
    if (work->found) {
        steps->pool.failed |= !frontier_offer(work, &kept->best);
    } else if (steps->best == count) {
        candidate_copy(&work->current, &kept->best);
        work->snapshot->improvements++;
    }
}

bool ladder_offer(ladder *steps, const candidate *offered)
{
    const lq_problem *task = steps->work->task;
    const int count = slq_pattern_count(offered->pattern);
    rung *place = &steps->rungs[count];
    const double value = ladder_value(steps, offered->pattern, offered->cost);
    const bool same =
        ladder_has(steps, count) && pattern_equal(place->best.pattern, offered->pattern);
    const double loss = fmax(0.0, fmin(offered->cost - task->lqr_cost, 0.01 * offered->cost));
    if (!(value + (same ? 0.0 : least_saving * loss + round_off * value) < place->value))
        return false;
    if (!ladder_has(steps, count)) {
        const candidate blank = candidate_new(&steps->pool, task);
        if (steps->pool.failed)
            return false;
        place->best = blank;
    }
    candidate_copy(&place->best, offered);
    if (!same || value < (1.0 - other_optimum) * place->value)
        *place = (rung){.best = place->best,
                        .version = place->version + 1,
                        .census = place->census,
                        .edge_census = place->edge_census};
    place->value = value;
    pass_on(steps, count);
    return true;
}
