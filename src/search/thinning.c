/* To rate the drops of a row that reads c measurements takes c^3 operations, for all the rows of a
 * large dense gain far more than a trial. But most of its blocks are negligible by their size
 * alone. A balanced measurement has a variance of 1, so zeroing a block loses about its control
 * effort, the sum of R_ii K_ij^2, and retuning the rest only lessens that. */
#include <math.h>

#include "base/pattern.h"
#include "search/search_state.h"

static const struct {
    int long_row, many_blocks; /* with shorter rows or fewer blocks, all are quickly rated */
    double cost_share;         /* that the blocks may lose together */
    double price_share;        /* of its price, that a block may be worth */
    double budget_room; /* a budget keeps this many times its blocks, or 1 / this of its loss */
    int halvings;       /* of the range in which the threshold's logarithm is sought */
    double least_threshold;
} constants = {120, 2000, 5e-3, 0.1, 4.0, 12, 1e-14};

static double block_effort(const lq_plant *plant, matrix K, int block)
{
    const matrix gains = plant_block_at(plant, K, block);
    const matrix R = plant_input_block(plant, plant->R, block % plant->inputs.count);
    double effort = 0.0;
    for (int j = 0; j < gains.cols; j++)
        for (int i = 0; i < gains.rows; i++)
            effort += AT(R, i, i) * AT(gains, i, j) * AT(gains, i, j);
    return effort;
}

/* Sums the drops of the blocks below the threshold, and makes them where that is asked. */
static compound_move drop_below(const candidate *design, forecast *model, double threshold,
                                bool applies)
{
    const lq_objective *objective = &model->objective;
    compound_move sum = {0};
    for (int block = 0; block < pattern_size(design->pattern); block++) {
        if (!design->pattern.on[block] || !forecast_may_toggle(model, block))
            continue;
        const double effort = block_effort(&objective->problem->balanced, design->K, block);
        const double price = objective_block_price(objective, block);
        if (effort > threshold || (price > 0.0 && effort > constants.price_share * price))
            continue;
        sum = (compound_move){sum.moves + 1, sum.change + effort - price, sum.size + effort,
                              sum.size + effort};
        if (applies)
            forecast_apply(model, (move){block, NO_BLOCK, effort - price});
    }
    return sum;
}

compound_move thin_dense_gain(const local_search *search, const search_node *node, forecast *model)
{
    const design_goal goal = search->settings.goal;
    const candidate *design = node->design;
    if (search->cost->resolution == 0.0 || design->K.cols <= constants.long_row ||
        design->blocks <= constants.many_blocks || goal.kind == SLQ_GOAL_SWEEP)
        return (compound_move){0};
    const double room = goal_greatest_cost(goal, search->cost->problem) - node->phi1;
    const double allowance = fmin(constants.cost_share * node->phi1, room / constants.budget_room);
    const double kept = goal.kind == SLQ_GOAL_BLOCKS ? constants.budget_room * goal.blocks : 0.0;
    double low = constants.least_threshold * node->phi1, high = allowance;
    for (int k = 0; k < constants.halvings && low < high; k++) {
        const double middle = sqrt(low * high);
        const compound_move sum = drop_below(design, model, middle, false);
        *(sum.size <= allowance && design->blocks - sum.moves >= kept ? &low : &high) = middle;
    }
    const compound_move sum = drop_below(design, model, low, false);
    return 2 * sum.moves > design->blocks && sum.size <= allowance &&
                   design->blocks - sum.moves >= kept
               ? drop_below(design, model, low, true)
               : (compound_move){0};
}
