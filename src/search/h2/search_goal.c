#include <math.h>
#include <stdlib.h>

#include "search/frontier.h"
#include "search/h2/search_state.h"

/* Designs this many blocks from the answer are improved too, as stepping stones to a better one. */
enum { FOCUS = 3, MANY_BLOCKS = 200 };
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

bool goal_wants(const search *state, int count)
{
    if (count < 0 || count > state->steps.top)
        return false;
    if (is_sweep(state))
        return count == state->steps.lowest - 1 || ladder_has(&state->steps, count) ||
               frontier_count_below(state->work->task, count + 1) == count;
    return abs(count - centre(state)) <= FOCUS;
}

int goal_next_count(const search *state, int count, int direction)
{
    if (!is_sweep(state))
        return goal_wants(state, count + direction) ? count + direction : -1;
    if (direction < 0)
        return frontier_count_below(state->work->task, count);
    do
        count++;
    while (count <= state->steps.top && !ladder_has(&state->steps, count));
    return count;
}

/* Each count gets twice the batches of one that is a step further from the centre. In a sweep the
 * sparse designs get most: the forecast alone serves the others well. */
int goal_pick_count(const search *state)
{
    const int middle = is_sweep(state) ? state->steps.lowest : centre(state);
    int chosen = -1;
    double least = INFINITY;
    for (int count = state->steps.lowest; count <= state->steps.top; count++) {
        const rung *place = &state->steps.rungs[count];
        const int distance = abs(count - middle);
        if (!ladder_has(&state->steps, count) || place->exhausted ||
            (!is_sweep(state) && distance > FOCUS))
            continue;
        const double weight = is_sweep(state) ? 1.0 + distance / 8.0 : ldexp(1.0, distance);
        const double turn = weight * (place->batches + 0.5);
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
    drop_limits limits = {count > MANY_BLOCKS ? count * 3 / 4 : (count + 3) / 4,
                          stride_loss * cost + stride_growth * loss, INFINITY};
    if (options->goal == SLQ_GOAL_SWEEP) {
        limits.count = count - frontier_count_below(state->work->task, count);
        limits.allowance = INFINITY;
    } else if (options->goal == SLQ_GOAL_BLOCKS) {
        limits.count = (int)fmax(0, fmin(limits.count, count - options->blocks));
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
