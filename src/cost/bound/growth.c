/* A pattern with many unknowns is solved on a set of its blocks, which starts from LQR's
 * strongest and grows by the prices. */
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "base/ranking.h"
#include "cost/bound/interior.h"
#include "cost/bound/relaxation_state.h"
#include "cost/bound/unknowns.h"

/* In unknowns. A set that grows with n keeps the time at n^3 and the memory at n^2. */
enum { QUICK = 1000, AT_ONCE = 2200, LEAST_SET = 1600, SET_PER_STATE = 8 };
static const double growth_factor = 1.6;
/* A round aims at this share of the shortfall that it must reach. LQR's energy is a rougher guide
 * than the prices. */
static const double safety = 0.1, lqr_safety = 0.01;
static const double paying_share = 0.65;

/* Adds the blocks with the highest scores until the pattern has `size` unknowns, or the scores of
 * the rest add up to less than `negligible`. */
static bool grow(const relaxation *convex, slq_pattern within, slq_pattern pattern, matrix scores,
                 long size, double negligible)
{
    const lq_plant *plant = &convex->view.plant;
    ranked *order = calloc((size_t)pattern_size(pattern), sizeof *order);
    if (!order)
        return false;
    int count = 0;
    for (int block = 0; block < pattern_size(pattern); block++)
        if (within.on[block] && !pattern.on[block])
            order[count++] = (ranked){block, scores.data[block]};
    rank_falling(order, count);
    for (double rest = 0.0; count > 1 && (rest += order[count - 1].score) < negligible;)
        count--;
    long used = unknowns_count(plant, pattern);
    for (int k = 0; k < count && used < size; k++) {
        const int block = order[k].index;
        pattern.on[block] = true;
        used += (long)group_size(plant->inputs, block % pattern.rows) *
                group_size(plant->states, block / pattern.rows);
    }
    free(order);
    return true;
}

/* LQR's blocks, each by its share of its column's energy so that no column goes unread. */
static void score_by_lqr(const relaxation *convex, matrix scores)
{
    plant_block_norms(&convex->task->balanced, convex->task->lqr_gain, scores);
    for (int j = 0; j < scores.cols; j++) {
        const matrix column = matrix_block(scores, 0, j, scores.rows, 1);
        const double size = matrix_norm(column);
        matrix_scale(column, size > 0.0 ? 1.0 / size : 0.0);
        for (int i = 0; i < scores.rows; i++)
            column.data[i] *= column.data[i] / scores.cols;
    }
}

/* What the blocks that were left out might save, as a share of the bound. */
static double shortfall_of(const relaxed *answer, slq_pattern within)
{
    double saving = 0.0;
    for (int block = 0; block < pattern_size(within); block++)
        if (within.on[block] && !answer->pattern.on[block])
            saving += answer->prices.data[block];
    return answer->bound > 0.0 ? saving / answer->bound : 0.0;
}

bool growth_choose(const relaxation *convex, growth *set, relaxed *answer)
{
    const lq_plant *plant = &convex->view.plant;
    const bool priced = answer->ending == OUTCOME_SOLVED || answer->ending == OUTCOME_INFEASIBLE;
    if (set->rounds == 0 || !priced)
        score_by_lqr(convex, answer->prices);
    double size = growth_factor * (double)unknowns_count(plant, answer->pattern);
    if (set->rounds == 0) {
        pattern_fill(answer->pattern, false);
        size = fmax((double)unknowns_count(plant, answer->pattern) + LEAST_SET,
                    SET_PER_STATE * plant->n);
    }
    const bool solved = set->rounds > 0 && answer->ending == OUTCOME_SOLVED;
    const double unit = solved ? safety * answer->bound : set->rounds == 0 ? lqr_safety : 0.0;
    const double negligible = unit * set->negligible;
    return grow(convex, set->within, answer->pattern, answer->prices,
                (long)fmin(size, (double)interior_most_unknowns(plant)), negligible);
}

outcome growth_judge(const relaxation *convex, growth *set, relaxed *answer)
{
    const lq_plant *plant = &convex->view.plant;
    set->rounds++;
    if (pattern_equal(answer->pattern, set->within))
        return answer->ending;
    const bool at_limit = unknowns_count(plant, answer->pattern) >= interior_most_unknowns(plant);
    /* A certificate or a lower bound for a part of the blocks says nothing of them all. */
    if (answer->ending != OUTCOME_SOLVED)
        return at_limit ? OUTCOME_NOT_FOUND : OUTCOME_RUNNING;
    answer->shortfall = shortfall_of(answer, set->within);
    return at_limit || set->rounds >= set->most_rounds || answer->shortfall <= set->negligible
               ? OUTCOME_SOLVED
               : OUTCOME_RUNNING;
}

bool growth_pays(const relaxation *convex, growth set, relaxed *scratch)
{
    const lq_plant *plant = &convex->view.plant;
    const long whole = unknowns_count(plant, set.within);
    if (whole > AT_ONCE || whole < QUICK)
        return whole > AT_ONCE;
    return growth_choose(convex, &set, scratch) &&
           (double)unknowns_count(plant, scratch->pattern) <= paying_share * (double)whole;
}
