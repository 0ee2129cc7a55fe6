#include <math.h>
#include <stdlib.h>

#include "search/frontier.h"
#include "search/h2/search_state.h"

/* Designs this many blocks from the answer are improved too, as stepping stones to a better one. */
enum { FOCUS = 3, FEW_BLOCKS = 32, MANY_BLOCKS = 200, SPARSE_COUNTS = 8 };
static const double opening_effort = 8.0;
/* How much less effort goes to a design that a sparser one beats. */
static const double neglect = 8.0;
/* What one block less may multiply the cost by, where that design is asked for and where not. */
static const double needed_growth = 1e4, stepping_stone_growth = 2.0;
/* One pruning may lose this share of the cost, and this share of what has been lost before. */
static const double stride_loss = 0.005, stride_growth = 0.5;

static double affordable_cost(const search *state)
{
    return state->work->task->lqr_cost * (1.0 + state->work->options.max_loss / 100.0 + 1e-9);
}

bool goal_affords(const search *state, int count)
{
    return ladder_has(&state->steps, count) &&
           (state->work->options.goal != SLQ_GOAL_MAX_LOSS ||
            state->steps.rungs[count].best.cost <= affordable_cost(state));
}

int goal_answer(const search *state)
{
    if (!state->work->found)
        return state->steps.best;
    const candidate *answer = frontier_answer(state->work->found, &state->work->options);
    return answer ? slq_pattern_count(answer->pattern) : -1;
}

/* The count at which an improvement would be worth most. */
static int centre(const search *state)
{
    const slq_options *options = &state->work->options;
    const ladder *steps = &state->steps;
    if (options->goal == SLQ_GOAL_BLOCKS) {
        const int budget = options->blocks < steps->top ? options->blocks : steps->top;
        return budget > steps->lowest ? budget : steps->lowest;
    }
    const int answer = goal_answer(state);
    if (options->goal != SLQ_GOAL_MAX_LOSS)
        return answer;
    return answer < 0 ? steps->best : answer - (answer > steps->lowest);
}

static bool is_sweep(const search *state)
{
    return state->work->options.goal == SLQ_GOAL_SWEEP;
}

/* From the centre, or from the nearest design on that side of it where the centre has none. */
static int distance(const search *state, int count)
{
    int nearest = centre(state);
    const int direction = count < nearest ? -1 : 1;
    while (nearest != count && !ladder_has(&state->steps, nearest))
        nearest += direction;
    return abs(count - nearest);
}

bool goal_wants(const search *state, int count)
{
    if (count < 0 || count > state->steps.top)
        return false;
    if (is_sweep(state))
        return count == state->steps.lowest - 1 || ladder_has(&state->steps, count) ||
               frontier_count_below(state->work->task, count + 1) == count;
    return distance(state, count) <= FOCUS;
}

bool goal_climbs(const search *state, int count)
{
    return !is_sweep(state) && state->work->options.refine && count < centre(state) &&
           centre(state) <= FEW_BLOCKS && state->pruning_effort < state->ration;
}

bool goal_is_near(const search *state, int count)
{
    return is_sweep(state) || distance(state, count) <= (state->work->found ? 0 : 1);
}

double goal_ceiling(const search *state, slq_pattern pattern, double neighbour)
{
    const slq_options *options = &state->work->options;
    const bool needed =
        is_sweep(state) || (options->goal == SLQ_GOAL_BLOCKS && goal_answer(state) < 0);
    if (needed)
        return needed_growth * neighbour;
    const ladder *steps = &state->steps;
    const double worth = options->goal == SLQ_GOAL_GAMMA
                             ? steps->rungs[steps->best].value - ladder_value(steps, pattern, 0.0)
                             : 0.0;
    return fmax(worth, stepping_stone_growth * neighbour);
}

int goal_next_count(const search *state, int count, int direction)
{
    if (is_sweep(state)) {
        do
            count += direction;
        while (count >= 0 && count <= state->steps.top && !goal_wants(state, count));
        return count;
    }
    const int below_centre = centre(state) - count;
    if (direction > 0 && below_centre > FOCUS)
        return count + (below_centre < 1 + count / 4 ? below_centre : 1 + count / 4);
    return goal_wants(state, count + direction) ? count + direction : -1;
}

/* Each count gets twice the effort of one that is a step further from the centre. In a sweep the
 * sparse designs get most: the forecast alone serves the others well. */
int goal_pick_count(const search *state)
{
    int chosen = -1;
    double least = INFINITY, cheapest = INFINITY;
    for (int count = state->steps.lowest; count <= state->steps.top; count++) {
        const rung *place = &state->steps.rungs[count];
        const bool dominated = ladder_has(&state->steps, count) && place->best.cost > cheapest;
        cheapest = ladder_has(&state->steps, count) ? fmin(cheapest, place->best.cost) : cheapest;
        if (!ladder_has(&state->steps, count) || place->exhausted || !goal_wants(state, count))
            continue;
        const double weight = is_sweep(state) ? sqrt(SPARSE_COUNTS + count - state->steps.lowest)
                                              : ldexp(1.0, distance(state, count));
        const double turn = weight * (place->effort + opening_effort) * (dominated ? neglect : 1.0);
        if (turn < least) {
            least = turn;
            chosen = count;
        }
    }
    return chosen;
}

/* Past the best count the value may fall again, as when a loop needs all of its links or none. */
static bool is_past_hope(const search *state)
{
    const ladder *steps = &state->steps;
    const double cost = steps->rungs[state->cursor].best.cost;
    return ladder_value(steps, state->work->task->pinned, cost) > steps->rungs[steps->best].value ||
           (state->cursor < steps->best && state->pruning_effort > 0.5 * state->ration);
}

drop_limits goal_pruning(const search *state)
{
    const slq_options *options = &state->work->options;
    const int count = state->cursor;
    const double cost = state->steps.rungs[count].best.cost;
    const double loss = fmax(0.0, cost - state->work->task->lqr_cost);
    drop_limits limits = {count > MANY_BLOCKS  ? count * 3 / 4
                          : count > FEW_BLOCKS ? count / 4
                                               : (count + 9) / 10,
                          stride_loss * cost + stride_growth * loss, INFINITY};
    if (options->goal == SLQ_GOAL_SWEEP) {
        limits.count = count - frontier_count_below(state->work->task, count);
        limits.allowance = INFINITY;
    } else if (options->goal == SLQ_GOAL_BLOCKS) {
        /* A few blocks are pruned past the budget, to be climbed back to by another way. */
        const bool onward =
            options->refine && count <= FEW_BLOCKS && state->pruning_effort < 0.5 * state->ration;
        limits.count = (int)fmin(limits.count, fmax(onward, count - options->blocks));
    } else if (options->goal == SLQ_GOAL_MAX_LOSS) {
        limits.count = goal_affords(state, count) ? limits.count : 0;
        limits.allowance = fmin(limits.allowance, affordable_cost(state) - cost);
    } else {
        limits.count = is_past_hope(state) ? 0 : limits.count;
        limits.ceiling = 0.0;
    }
    limits.count = limits.count < state->stride ? limits.count : state->stride;
    return limits;
}
