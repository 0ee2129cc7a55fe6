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
static bool grow(const lq_relaxation *relaxation, slq_pattern within, slq_pattern pattern,
                 matrix scores, long size, double negligible)
{
    const lq_plant *plant = &relaxation->scaling.plant;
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
static void score_by_lqr(const lq_relaxation *relaxation, matrix scores)
{
    plant_block_norms(&relaxation->task->balanced, relaxation->task->lqr_gain, scores);
    for (int j = 0; j < scores.cols; j++) {
        const matrix column = matrix_block(scores, 0, j, scores.rows, 1);
        const double size = matrix_norm(column);
        matrix_scale(column, size > 0.0 ? 1.0 / size : 0.0);
        for (int i = 0; i < scores.rows; i++)
            column.data[i] *= column.data[i] / scores.cols;
    }
}

/* What the blocks that were left out might save, as a share of the bound. */
static double shortfall_of(const dft_lq_result *result, slq_pattern within)
{
    double saving = 0.0;
    for (int block = 0; block < pattern_size(within); block++)
        if (within.on[block] && !result->pattern.on[block])
            saving += result->reduced_costs.data[block];
    return result->bound > 0.0 ? saving / result->bound : 0.0;
}

bool working_set_choose(const lq_relaxation *relaxation, working_set *set, dft_lq_result *result)
{
    const lq_plant *plant = &relaxation->scaling.plant;
    const bool has_reduced_costs =
        result->ending == OUTCOME_SOLVED || result->ending == OUTCOME_INFEASIBLE;
    if (set->rounds == 0 || !has_reduced_costs)
        score_by_lqr(relaxation, result->reduced_costs);
    double size = growth_factor * (double)unknowns_count(plant, result->pattern);
    if (set->rounds == 0) {
        pattern_fill(result->pattern, false);
        size = fmax((double)unknowns_count(plant, result->pattern) + LEAST_SET,
                    SET_PER_STATE * plant->n);
    }
    const bool solved = set->rounds > 0 && result->ending == OUTCOME_SOLVED;
    const double unit = solved ? safety * result->bound : set->rounds == 0 ? lqr_safety : 0.0;
    const double negligible = unit * set->negligible;
    return grow(relaxation, set->within, result->pattern, result->reduced_costs,
                (long)fmin(size, (double)interior_most_unknowns(plant)), negligible);
}

outcome working_set_judge(const lq_relaxation *relaxation, working_set *set, dft_lq_result *result)
{
    const lq_plant *plant = &relaxation->scaling.plant;
    set->rounds++;
    if (pattern_equal(result->pattern, set->within))
        return result->ending;
    const bool at_limit = unknowns_count(plant, result->pattern) >= interior_most_unknowns(plant);
    /* A certificate or a lower bound for a part of the blocks says nothing of them all. */
    if (result->ending != OUTCOME_SOLVED)
        return at_limit ? OUTCOME_NOT_FOUND : OUTCOME_RUNNING;
    result->shortfall = shortfall_of(result, set->within);
    return at_limit || set->rounds >= set->most_rounds || result->shortfall <= set->negligible
               ? OUTCOME_SOLVED
               : OUTCOME_RUNNING;
}

bool working_set_pays(const lq_relaxation *relaxation, working_set set, dft_lq_result *scratch)
{
    const lq_plant *plant = &relaxation->scaling.plant;
    const long whole = unknowns_count(plant, set.within);
    if (whole > AT_ONCE || whole < QUICK)
        return whole > AT_ONCE;
    return working_set_choose(relaxation, &set, scratch) &&
           (double)unknowns_count(plant, scratch->pattern) <= paying_share * (double)whole;
}
