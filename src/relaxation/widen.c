/* The solution with every allowed block: at once where that is affordable, else on a set of blocks
 * that starts from LQR's strongest and grows by the prices of the multipliers. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "base/ranking.h"
#include "relaxation/relaxation_state.h"
#include "relaxation/unknowns.h"

/* In unknowns. A set that grows with n keeps the time at n^3 and the memory at n^2. */
enum { AT_ONCE = 2200, LEAST_SET = 1600, SET_PER_STATE = 8, MOST_ROUNDS = 6 };
/* Where the blocks left out promise less than this share of the bound, the set is complete. */
static const double negligible = 1e-7;

static long set_limit(const relaxation *convex)
{
    const plant *system = &convex->view.system;
    pattern_fill(convex->widest.pattern, false);
    const long X_unknowns = unknowns_count(system, convex->widest.pattern);
    return X_unknowns + (long)fmax(LEAST_SET, SET_PER_STATE * system->n - (double)X_unknowns);
}

/* Adds the blocks with the highest scores until the pattern has `size` unknowns. */
static bool grow(const relaxation *convex, slq_pattern pattern, matrix scores, long size)
{
    const plant *system = &convex->view.system;
    ranked *order = calloc((size_t)pattern_size(pattern), sizeof *order);
    if (!order)
        return false;
    int count = 0;
    for (int block = 0; block < pattern_size(pattern); block++)
        if (convex->task->allowed.on[block] && !pattern.on[block])
            order[count++] = (ranked){block, scores.data[block]};
    rank_falling(order, count);
    long used = unknowns_count(system, pattern);
    for (int k = 0; k < count && used < size; k++) {
        const int block = order[k].index;
        pattern.on[block] = true;
        used += (long)group_size(system->inputs, block % pattern.rows) *
                group_size(system->states, block / pattern.rows);
    }
    free(order);
    return true;
}

/* LQR's blocks, each measured against the strongest of its column so that none goes unread. */
static void score_by_lqr(const relaxation *convex, matrix scores)
{
    plant_block_norms(&convex->task->balanced, convex->task->lqr_gain, scores);
    for (int j = 0; j < scores.cols; j++) {
        const matrix column = matrix_block(scores, 0, j, scores.rows, 1);
        const double size = matrix_norm(column);
        matrix_scale(column, size > 0.0 ? 1.0 / size : 0.0);
    }
}

static double promised_saving(const relaxation *convex)
{
    const relaxed *last = &convex->widest;
    double saving = 0.0;
    for (int block = 0; block < pattern_size(last->pattern); block++)
        if (convex->task->allowed.on[block] && !last->pattern.on[block])
            saving += last->prices.data[block];
    return saving;
}

static bool next_set(relaxation *convex)
{
    relaxed *widest = &convex->widest;
    const plant *system = &convex->view.system;
    if (convex->rounds > 0) {
        const bool priced = widest->ending == OUTCOME_SOLVED || widest->ending == OUTCOME_INFEASIBLE;
        if (!priced)
            score_by_lqr(convex, widest->prices);
        const long size = unknowns_count(system, widest->pattern);
        return grow(convex, widest->pattern, widest->prices,
                    size < convex->set_limit ? convex->set_limit : size + size / 3);
    }
    convex->set_limit = set_limit(convex);
    if (unknowns_count(system, convex->task->allowed) <= (long)fmax(AT_ONCE, (double)convex->set_limit)) {
        pattern_copy(widest->pattern, convex->task->allowed);
        return true;
    }
    const long X_unknowns = unknowns_count(system, widest->pattern);
    pattern_copy(widest->pattern, convex->task->pinned);
    score_by_lqr(convex, widest->prices);
    return grow(convex, widest->pattern, widest->prices, (X_unknowns + convex->set_limit) / 2);
}

static outcome judge_round(const relaxation *convex)
{
    const relaxed *widest = &convex->widest;
    if (pattern_equal(widest->pattern, convex->task->allowed))
        return widest->ending;
    if (widest->ending == OUTCOME_SOLVED)
        return unknowns_count(&convex->view.system, widest->pattern) >= convex->set_limit ||
                       promised_saving(convex) <= negligible * widest->bound
                   ? OUTCOME_SOLVED
                   : OUTCOME_RUNNING;
    /* A certificate for a part of the blocks says nothing of them all. */
    return convex->rounds < MOST_ROUNDS ? OUTCOME_RUNNING : OUTCOME_NOT_FOUND;
}

outcome relaxation_widen(relaxation *convex, int threads, const watch *limit)
{
    if (convex->widening != OUTCOME_RUNNING)
        return convex->widening;
    const bool resuming =
        convex->widest.ending == OUTCOME_STOPPED || convex->widest.ending == OUTCOME_NO_MEMORY;
    if (!resuming && !next_set(convex))
        return OUTCOME_NO_MEMORY;
    const outcome ending = relaxation_solve(convex, &convex->widest, 1, threads, limit);
    if (ending != OUTCOME_SOLVED)
        return ending;
    convex->rounds++;
    convex->widening = judge_round(convex);
    return convex->widening;
}

const relaxed *relaxation_widest(const relaxation *convex)
{
    return &convex->widest;
}
