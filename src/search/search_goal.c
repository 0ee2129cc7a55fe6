/* A move's priority is chance * gain * trust. With a margin d below the value to beat, a spread s
 * and a block's worth w:
 *   chance = (1 + d / sqrt(d^2 + s^2)) / 2, Student's t with two degrees of freedom, whose heavy
 *            tails suit a forecast that is now and then far out;
 *   gain   = min(w, max(d, 0) + s), since one move seldom wins more than a block is worth;
 *   trust  = sqrt(w / max(w, s)), so that a wild forecast does not outbid the sober ones. */
#include <float.h>
#include <math.h>

#include "base/ranking.h"
#include "search/search_state.h"

static const struct {
    int every_count,
        dense_counts;        /* a sweep of more blocks has every count only up to the second */
    double grid_ratio;       /* and from there counts that grow by this factor */
    double falloff;          /* the worth of a count, for each block away from the budget */
    double fruitless_trials; /* at one count halve its priorities */
    double least_blocks;     /* a block is worth at least the loss over these plus the count */
    /* Priorities are in units of cost * (a block's worth / cost)^evenness. At 0 the sparsest counts
     * would get all the work, and at 1 the densest would get as much as they do. */
    double evenness;
    double least_worth; /* as a share of the cost: keeps that unit above 0 */
} constants = {256, 32, 1.08, 0.5, 12.0, 4.0, 0.5, 1e-7};

static int largest_count(const local_search *search)
{
    return slq_pattern_count(search->cost->problem->allowed);
}

static int find_centre(const local_search *search)
{
    const design_archive *archive = search->archive;
    const design_goal goal = search->settings.goal;
    const archive_entry *answer = archive_answer(archive, goal);
    if (archive->count == 0)
        return goal.kind == SLQ_GOAL_BLOCKS ? (int)fmin(goal.blocks, largest_count(search))
               : archive->nearest           ? archive->nearest->blocks
                                            : 0;
    const int fewest = archive->entries[0].best->blocks;
    if (goal.kind == SLQ_GOAL_BLOCKS)
        return (int)fmin(fmax(goal.blocks, fewest - 1), largest_count(search));
    if (!answer)
        return archive->entries[archive->count - 1].best->blocks;
    return answer->best->blocks - (goal.kind == SLQ_GOAL_MAX_LOSS);
}

void goal_update(local_search *search)
{
    const design_archive *archive = search->archive;
    if (search->targets_known == archive->changes)
        return;
    search->targets_known = archive->changes;
    search->centre = find_centre(search);
    search->trial_work =
        search->centre <= FEW_BLOCKS ? search->cost->stiff_trial_work : search->cost->trial_work;
    const archive_entry *answer = archive_answer(archive, search->settings.goal);
    search->answer_phi1 = objective_phi1(&archive->objective, answer ? answer->best : NULL);
    const int size = pattern_size(search->cost->problem->allowed);
    double least = INFINITY;
    for (int blocks = 0, k = 0; blocks <= size; blocks++) {
        if (k < archive->count && archive->entries[k].best->blocks == blocks)
            least = fmin(least, objective_value(&archive->objective, archive->entries[k++].best));
        search->targets[blocks] = least;
    }
    for (int blocks = 0; blocks < size && search->settings.goal.kind == SLQ_GOAL_GAMMA; blocks++)
        search->targets[blocks] = least;
}

static bool is_on_grid(const local_search *search, int blocks)
{
    if (pattern_size(search->cost->problem->allowed) <= constants.every_count)
        return true;
    int point = constants.dense_counts;
    while (point < blocks)
        point = (int)ceil(point * constants.grid_ratio);
    return blocks <= constants.dense_counts || blocks == point;
}

int goal_next_count(const local_search *search, int blocks, direction heading)
{
    const int step = heading == MORE_BLOCKS ? 1 : -1, size = largest_count(search);
    int next = blocks + step;
    if (search->settings.goal.kind == SLQ_GOAL_SWEEP)
        while (next > 0 && next < size && !is_on_grid(search, next))
            next += step;
    else if ((search->centre - next) * step > 0)
        next = search->centre;
    return next >= 0 && next <= size ? next : -1;
}

static double worth_of(const local_search *search, int blocks)
{
    switch (search->settings.goal.kind) {
    case SLQ_GOAL_GAMMA:
        return 1.0;
    case SLQ_GOAL_SWEEP:
        return is_on_grid(search, blocks) || archive_at(search->archive, blocks) ? 1.0 : 0.0;
    default:
        return pow(constants.falloff, fabs((double)blocks - search->centre));
    }
}

double goal_block_worth(const local_search *search, int blocks, double target)
{
    const lq_objective *objective = &search->archive->objective;
    const int size = pattern_size(objective->problem->allowed);
    const double loss = fmax(target - objective->problem->lqr_cost, constants.least_worth * target);
    if (objective->gamma > 0.0)
        return fmin(objective->gamma * search->mean_price, search->answer_phi1);
    const double above = blocks > 0 ? search->targets[blocks - 1] - target : 0.0;
    const double below = target - fmin(search->targets[blocks + (blocks < size)], target);
    return fmax(0.5 * (fmin(above, loss) + below), loss / (constants.least_blocks + blocks));
}

double goal_priority(const local_search *search, prospect expected)
{
    if (!isfinite(expected.value))
        return 0.0;
    const lq_problem *problem = search->cost->problem;
    double target = search->targets[expected.blocks];
    /* The first design at the sparse end is worth as much as one that halves the cost. */
    if (!isfinite(target))
        target = search->archive->count == 0 || search->settings.goal.kind == SLQ_GOAL_BLOCKS
                     ? fmin(2.0 * expected.value,
                            search->unmet_target + search->archive->objective.gamma *
                                                       search->mean_price * expected.blocks)
                     : 2.0 * expected.value;
    const double worth = goal_block_worth(search, expected.blocks, target);
    const double margin = target - expected.value;
    const double chance = 0.5 + 0.5 * margin / (hypot(margin, expected.spread) + DBL_MIN);
    const double gain = fmin(worth, fmax(margin, 0.0) + expected.spread);
    const double trust = sqrt(worth / fmax(worth, expected.spread));
    const double improvement = chance * gain * (worth > 0.0 ? trust : 0.0);
    const double cost =
        fmin(search->archive->objective.gamma > 0.0 ? search->answer_phi1 : target, target) +
        problem->negligible_cost;
    const double unit = cost * pow(fmax(worth / cost, constants.least_worth), constants.evenness);
    const double weariness = 1.0 + search->fruitless[expected.blocks] / constants.fruitless_trials;
    const double priority =
        expected.discount * worth_of(search, expected.blocks) * improvement / unit / weariness;
    return priority > 0.0 ? rank_rounded(priority) : 0.0;
}
