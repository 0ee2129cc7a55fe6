/* The solution with every allowed block: at once where that is quick, else on a growing set. */
#include "base/pattern.h"
#include "cost/bound/relaxation_state.h"

enum { MOST_ROUNDS = 2 };
/* The set need only hold the blocks that a sparse design might use: refinement can add others. */
static const double negligible = 1e-4;

static bool choose_blocks(relaxation *convex)
{
    const slq_pattern allowed = convex->task->allowed, chosen = convex->widest.pattern;
    if (convex->set.rounds == 0)
        convex->set = (growth){allowed, negligible, MOST_ROUNDS, 0};
    if (convex->set.rounds == 0 && !growth_pays(convex, convex->set, &convex->widest))
        pattern_copy(chosen, allowed);
    else if (!growth_choose(convex, &convex->set, &convex->widest))
        return false;
    for (int block = 0; block < pattern_size(chosen); block++)
        chosen.on[block] = chosen.on[block] || convex->task->pinned.on[block];
    return true;
}

outcome relaxation_widen(relaxation *convex, int threads, const stop_token *stop)
{
    if (convex->widening != OUTCOME_RUNNING)
        return convex->widening;
    const bool resuming =
        convex->widest.ending == OUTCOME_STOPPED || convex->widest.ending == OUTCOME_NO_MEMORY;
    if (!resuming && !choose_blocks(convex))
        return OUTCOME_NO_MEMORY;
    const outcome ending = relaxation_solve(convex, &convex->widest, 1, threads, stop);
    if (ending != OUTCOME_SOLVED)
        return ending;
    convex->widening = growth_judge(convex, &convex->set, &convex->widest);
    return convex->widening;
}

const relaxed *relaxation_widest(const relaxation *convex)
{
    return &convex->widest;
}
