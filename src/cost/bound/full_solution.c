/* The solution with every allowed block: at once where that is quick, else on a growing set. */
#include "base/pattern.h"
#include "cost/bound/relaxation_state.h"

enum { MOST_ROUNDS = 2 };
/* The set need only hold the blocks that a sparse design might use: refinement can add others. */
static const double negligible = 1e-4;

static bool choose_blocks(lq_relaxation *relaxation)
{
    const slq_pattern allowed = relaxation->task->allowed,
                      chosen = relaxation->full_solution.pattern;
    if (relaxation->set.rounds == 0)
        relaxation->set = (working_set){allowed, negligible, MOST_ROUNDS, 0};
    if (relaxation->set.rounds == 0 &&
        !working_set_pays(relaxation, relaxation->set, &relaxation->full_solution))
        pattern_copy(chosen, allowed);
    else if (!working_set_choose(relaxation, &relaxation->set, &relaxation->full_solution))
        return false;
    for (int block = 0; block < pattern_size(chosen); block++)
        chosen.on[block] = chosen.on[block] || relaxation->task->pinned.on[block];
    return true;
}

outcome relaxation_solve_full(lq_relaxation *relaxation, int threads, const stop_token *stop)
{
    if (relaxation->widening != OUTCOME_RUNNING)
        return relaxation->widening;
    const bool resuming = relaxation->full_solution.ending == OUTCOME_STOPPED ||
                          relaxation->full_solution.ending == OUTCOME_NO_MEMORY;
    if (!resuming && !choose_blocks(relaxation))
        return OUTCOME_NO_MEMORY;
    const dft_lq_request request = dft_lq_request_for(relaxation->full_solution.pattern);
    const outcome ending =
        relaxation_solve(relaxation, &request, &relaxation->full_solution, 1, threads, stop);
    if (ending != OUTCOME_SOLVED)
        return ending;
    relaxation->widening =
        working_set_judge(relaxation, &relaxation->set, &relaxation->full_solution);
    return relaxation->widening;
}

const dft_lq_result *relaxation_full_solution(const lq_relaxation *relaxation)
{
    return &relaxation->full_solution;
}
