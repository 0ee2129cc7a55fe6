#include "cost/bound/working_set.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "base/ranking.h"
#include "cost/bound/interior.h"
#include "cost/bound/unknowns.h"

/* Sizes are in unknowns. */
static const struct {
    double small, large, paying_share, first_size, size_per_state, growth, aim, first_aim;
} constants = {
    .small = 1000,        /* a smaller pattern is always solved whole */
    .large = 2200,        /* a larger pattern never is */
    .paying_share = 0.65, /* between the two, use a set if it is at most this share of the whole */
    .first_size = 1600,   /* of P in the first set, at most */
    .size_per_state = 8,  /* or this times n in all, which keeps the time at n^3 */
    .growth = 1.6,        /* of the size, in each round */
    .aim = 0.1,           /* leave out blocks whose scores sum to less than aim * tolerance */
    .first_aim = 0.01,    /* less, because LQR is a rougher guide than reduced costs */
};

/* Adds the blocks with the highest scores until the pattern has `size` unknowns, or the scores of
 * the rest add up to less than `negligible`. */
static bool grow(const working_set *set, slq_pattern pattern, matrix scores, double size,
                 double negligible)
{
    const lq_plant *plant = &set->problem->balanced;
    ranked *order = calloc((size_t)pattern_size(pattern), sizeof *order);
    if (!order)
        return false;
    int count = 0;
    for (int block = 0; block < pattern_size(pattern); block++)
        if (set->within.on[block] && !pattern.on[block])
            order[count++] = (ranked){block, scores.data[block]};
    rank_falling(order, count);
    for (double rest = 0.0; count > 1 && (rest += order[count - 1].score) < negligible;)
        count--;
    const long limit = (long)fmin(size, (double)interior_most_unknowns(plant));
    long used = unknowns_count(plant, pattern);
    for (int k = 0; k < count && used < limit; k++) {
        pattern.on[order[k].index] = true;
        used += unknowns_in_block(plant, order[k].index);
    }
    free(order);
    return true;
}

/* |K_ij|^2 / (|K_j|^2 * columns) for LQR's gain, so that every block column gets some blocks. */
static void score_by_lqr(const lq_problem *problem, matrix scores)
{
    plant_block_norms(&problem->balanced, problem->lqr_gain, scores);
    for (int j = 0; j < scores.cols; j++) {
        const matrix column = matrix_block(scores, 0, j, scores.rows, 1);
        const double size = matrix_norm(column);
        matrix_scale(column, size > 0.0 ? 1.0 / size : 0.0);
        for (int i = 0; i < scores.rows; i++)
            column.data[i] *= column.data[i] / scores.cols;
    }
}

static bool choose_first(const working_set *set, slq_pattern pattern, matrix scores)
{
    const lq_plant *plant = &set->problem->balanced;
    const double whole = (double)unknowns_count(plant, set->within);
    if (whole >= constants.small) {
        pattern_fill(pattern, false);
        score_by_lqr(set->problem, scores);
        const double size = fmax((double)unknowns_count(plant, pattern) + constants.first_size,
                                 constants.size_per_state * plant->n);
        if (!grow(set, pattern, scores, size, constants.first_aim * set->tolerance))
            return false;
        if (whole > constants.large ||
            (double)unknowns_count(plant, pattern) <= constants.paying_share * whole)
            return true;
    }
    pattern_copy(pattern, set->within);
    return true;
}

bool working_set_choose(const working_set *set, dft_lq_result *result)
{
    if (set->rounds == 0)
        return choose_first(set, result->pattern, result->reduced_costs);
    const bool solved = result->ending == OUTCOME_SOLVED;
    if (!solved && result->ending != OUTCOME_INFEASIBLE)
        score_by_lqr(set->problem, result->reduced_costs);
    const double size = (double)unknowns_count(&set->problem->balanced, result->pattern);
    return grow(set, result->pattern, result->reduced_costs, constants.growth * size,
                solved ? constants.aim * result->bound * set->tolerance : 0.0);
}

outcome working_set_judge(working_set *set, dft_lq_result *result)
{
    const lq_plant *plant = &set->problem->balanced;
    set->rounds++;
    if (pattern_equal(result->pattern, set->within))
        return result->ending;
    const bool at_limit = unknowns_count(plant, result->pattern) >= interior_most_unknowns(plant);
    /* A certificate of infeasibility for some of the blocks says nothing of them all. */
    if (result->ending != OUTCOME_SOLVED)
        return at_limit ? (result->ending = OUTCOME_NOT_FOUND) : OUTCOME_RUNNING;
    double saving = 0.0;
    for (int block = 0; block < pattern_size(set->within); block++)
        if (set->within.on[block] && !result->pattern.on[block])
            saving += result->reduced_costs.data[block];
    result->shortfall = result->bound > 0.0 ? saving / result->bound : 0.0;
    return at_limit || set->rounds >= set->most_rounds || result->shortfall <= set->tolerance
               ? OUTCOME_SOLVED
               : OUTCOME_RUNNING;
}
