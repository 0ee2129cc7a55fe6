#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "search/h2/effort.h"
#include "search/h2/search_state.h"

enum { TRIAL_STEPS = 20, ROBUST_TRIAL_STEPS = 12, POLISH_STEPS = 60 };
enum { STARTS = 3, KICK_DRAWS = 40, LONGEST_KICK = 3, EDGE = 2 };
/* A trial is tuned to this share of its loss over LQR, within these shares of its cost. */
static const double loss_tolerance = 2e-5, least_tolerance = 1e-12, most_tolerance = 1e-6;
static const double robust_tolerance = 1e-4, curve_tolerance = 1e-9;
/* With this much effort to spend, a rescue is a small part of it. */
static const double ample_ration = 1000.0;
/* The forecast's changes that gain less than this share of the loss are not worth making. */
static const double least_gain = 1e-4;
/* What the padding costs, as a share of the loss or of gamma, and at least of the cost. */
static const double padding_of_stake = 0.01, least_padding = 1e-6;
/* One shake takes as long as a batch of trials, up to so many operations. */
static const double shake_effort = 10.0, longest_shake = 1e9;

static double loss_at(const search *state, int count)
{
    const double cost = state->steps.rungs[count].best.cost;
    return fmax(cost - state->work->task->lqr_cost, least_tolerance * cost);
}

/* Modes that no disturbance excites cost nothing, so a descent would let them drift to the edge of
 * stability, where no further change is possible. A little noise on every state keeps them off. */
static double padding_at(const search *state, int count)
{
    const lq_problem *task = state->work->task;
    const double weight = matrix_trace(task->lqr_value);
    if (task->balanced.vertices > 1 || !(weight > 0.0))
        return 0.0;
    const double stake = fmin(fmax(loss_at(state, count), state->steps.gamma), task->lqr_cost);
    return fmax(padding_of_stake * stake, least_padding * task->lqr_cost) / weight;
}

/* Stands the forecast on the design at this count. */
static bool load(search *state, int count)
{
    const rung *source = &state->steps.rungs[count];
    tuner *descent = state->tests.shops[0].descent;
    forecast *model = &state->shape.model;
    if (state->loaded == count && state->loaded_value == source->value) {
        forecast_set_pattern(model, source->best.pattern);
        return true;
    }
    state->loaded = -1;
    state->effort += 1.0;
    descent->h2.padding = padding_at(state, count);
    if (!tuner_start(descent, source->best.pattern, source->best.K))
        return false;
    forecast_load(model, source->best.pattern, &descent->at);
    state->loaded_forecast = reshape_value(&state->shape);
    state->loaded = count;
    state->loaded_value = source->value;
    return true;
}

static trial *next_trial(search *state, const candidate *source, slq_pattern pattern)
{
    trial *test = &state->tests.batch[state->tests.count++];
    pattern_copy(test->subject.pattern, pattern);
    test->subject.origin = SLQ_OBJECTIVE_H2;
    test->fallback = source->K;
    test->padding = 0.0;
    return test;
}

/* Whether the forecast's present pattern is worth a trial from this design and start, which is then
 * noted. One that has been tuned before is so only where it may have a better optimum elsewhere. */
static bool is_new(search *state, int from, int start)
{
    const slq_pattern pattern = state->shape.model.pattern;
    const rung *source = &state->steps.rungs[from];
    const int count = slq_pattern_count(pattern);
    const bool beaten = count > from && state->steps.rungs[count].best.cost > source->best.cost;
    const uint64_t key = pattern_hash(pattern);
    const uint64_t origin = pattern_hash(source->best.pattern) + (uint64_t)source->version;
    const uint64_t step = key ^ (uint64_t)(3 + 2 * start) * origin;
    if (trials_know(&state->tests, step) ||
        (start == 0 && !beaten && trials_know(&state->tests, key)))
        return false;
    trials_note(&state->tests, step);
    return true;
}

/* Adds the forecast's present pattern to the batch. Starts after the first are random. */
static void add_trial(search *state, int from, int start)
{
    forecast *model = &state->shape.model;
    const candidate *source = &state->steps.rungs[from].best;
    const int count = slq_pattern_count(model->pattern);
    trial *test = next_trial(state, source, model->pattern);
    if (!stop_requested(state->work->stop))
        forecast_gain(model, test->subject.K);
    if (start > 0) {
        matrix_fill_random(test->subject.K, &state->shape.seed);
        matrix_scale(test->subject.K, pow(3.0, start - 2.0) * matrix_norm(source->K));
    }
    test->padding = padding_at(state, from);
    const double tolerance =
        fmax(least_tolerance,
             fmin(most_tolerance, loss_tolerance * loss_at(state, from) / source->cost));
    const double cutoff =
        state->steps.rungs[count].value - ladder_value(&state->steps, model->pattern, 0.0);
    test->until = source->X.data
                      ? (tuning){robust_tolerance, cutoff,
                                 (int)fmin(ROBUST_TRIAL_STEPS, 1.0 + 0.1 * state->ration)}
                      : (tuning){tolerance, cutoff, TRIAL_STEPS};
    /* Far from the edge of what can be stabilised, an unstable start only means a poor pattern. */
    const bool at_edge = count <= state->steps.lowest + EDGE && goal_is_near(state, count);
    const bool ample = state->ration >= ample_ration && !source->X.data;
    if (!ladder_has(&state->steps, count))
        test->rescue_ceiling = ample || count < state->steps.lowest
                                   ? goal_ceiling(state, model->pattern, source->cost)
                                   : 0.0;
    else
        test->rescue_ceiling = ample && (start > 0 || at_edge) ? cutoff : 0.0;
    test->manner = goal_answer(state) < 0 && start > 0 ? RESCUE_THOROUGH : RESCUE_BRIEF;
}

static void propose(search *state, int from, int start)
{
    if (is_new(state, from, start))
        add_trial(state, from, start);
}

pruning propose_pruning(search *state, int count, drop_limits limits)
{
    if (!load(state, count))
        return (pruning){count, 0.0};
    const int dropped = reshape_drop(&state->shape, limits);
    if (dropped > 1)
        reshape_improve(&state->shape, (dropped + 1) / 2, least_gain * loss_at(state, count), true);
    if (dropped == 0)
        return (pruning){count, 0.0};
    add_trial(state, count, 0);
    state->tests.batch[0].rescue_ceiling = 0.0;
    return (pruning){count - dropped, reshape_value(&state->shape) - state->loaded_forecast};
}

static void leap(search *state, int count, int target, int most_changes, bool keep_count)
{
    if (target < 0 || target > state->steps.top || !load(state, count))
        return;
    if (target < count)
        reshape_drop(&state->shape, (drop_limits){count - target, INFINITY, INFINITY});
    reshape_add(&state->shape, target - count);
    reshape_improve(&state->shape, most_changes, least_gain * loss_at(state, count), keep_count);
    propose(state, count, 0);
}

void propose_leaps(search *state, int count)
{
    for (int direction = -1; direction <= 1; direction += 2) {
        const int target = goal_next_count(state, count, direction);
        leap(state, count, target, abs(target - count) / 2, true);
    }
}

void propose_growth(search *state, int count)
{
    leap(state, count, count + 1, 0, true);
}

void propose_shuffles(search *state, int count)
{
    const bool keep_count = state->steps.gamma == 0.0;
    const int many = 2 + count / 4;
    leap(state, count, count, many, keep_count);
    leap(state, count, count, 1 + many / 6, keep_count);
}

/* Lists the moves by how far the forecast puts them below the design that they must beat. */
static int list_moves(search *state, int count, bool drops_only)
{
    const rung *rungs = state->steps.rungs;
    const bool wanted[] = {drops_only || goal_wants(state, count - 1), !drops_only,
                           !drops_only && goal_wants(state, count + 1)};
    const int ranked = reshape_rank(&state->shape, WIDEST_RANKING);
    int listed = 0;
    for (int k = 0; k < ranked; k++) {
        flip move = state->shape.ranked[k];
        const int growth = (move.add != NO_BLOCK) - (move.drop != NO_BLOCK);
        if (!wanted[1 + growth])
            continue;
        const double rival = fmin(rungs[count + growth].value, 10.0 * rungs[count].value);
        move.change = forecast_coarsen(move.change + forecast_coarsen(rungs[count].value - rival));
        state->moves[listed++] = move;
    }
    qsort(state->moves, (size_t)listed, sizeof *state->moves, flip_compare);
    return listed;
}

void propose_neighbours(search *state, int count, bool drops_only)
{
    const int listed = load(state, count) ? list_moves(state, count, drops_only) : 0;
    for (int k = 0; k < listed && state->tests.count < TRIAL_BATCH; k++) {
        forecast_apply(&state->shape.model, state->moves[k]);
        propose(state, count, 0);
        forecast_apply(&state->shape.model, state->moves[k]);
    }
}

void propose_shake(search *state, int count)
{
    if (!load(state, count))
        return;
    const double operations =
        shake_effort / effort_of_operations(&state->work->task->balanced, 1.0);
    reshape_shake(&state->shape, fmin(operations, longest_shake),
                  least_gain * loss_at(state, count), state->steps.gamma == 0.0);
    propose(state, count, 0);
}

/* Sets the blocks that the links leave open from the bits of a number. */
static void set_open_blocks(forecast *model, int bits)
{
    for (int block = 0; block < pattern_size(model->pattern); block++) {
        if (!model->allowed.on[block] || model->kept.on[block])
            continue;
        if (model->pattern.on[block] != (bits & 1))
            forecast_apply(model, (flip){block, NO_BLOCK, 0.0});
        bits >>= 1;
    }
}

/* Where blocks are few, every pattern of the target count gets its turn. */
static void propose_census(search *state, int from, int target)
{
    forecast *model = &state->shape.model;
    int *next = &state->steps.rungs[target].census;
    while (*next < 1 << state->open_blocks && state->tests.count < TRIAL_BATCH) {
        set_open_blocks(model, (*next)++);
        if (slq_pattern_count(model->pattern) == target)
            propose(state, from, 0);
    }
}

void propose_kicks(search *state, int count)
{
    const bool sparser = !ladder_has(&state->steps, count - 1) && goal_wants(state, count - 1);
    if (state->open_blocks <= CENSUS_BLOCKS && load(state, count)) {
        if (sparser && goal_answer(state) < 0)
            propose_census(state, count, count - 1);
        propose_census(state, count, count);
        if (sparser)
            propose_census(state, count, count - 1);
        if (count > state->steps.lowest + 1)
            return;
    }
    for (int draw = 0; draw < KICK_DRAWS && state->tests.count < TRIAL_BATCH; draw++) {
        if (!load(state, count))
            return;
        const int length = 1 + reshape_random_below(&state->shape, LONGEST_KICK);
        for (int k = 0; k < length; k++) {
            reshape_flip_at_random(&state->shape, ANY_ROW, false);
            reshape_flip_at_random(&state->shape, ANY_ROW, true);
        }
        if (sparser && draw % 2 == 0)
            reshape_flip_at_random(&state->shape, ANY_ROW, true);
        reshape_improve(&state->shape, reshape_random_below(&state->shape, length), 0.0, true);
        const bool scattered = state->ration >= ample_ration && draw % 4 == 2;
        propose(state, count, scattered ? 1 + reshape_random_below(&state->shape, STARTS) : 0);
    }
}

void propose_polish(search *state, int count)
{
    const candidate *source = &state->steps.rungs[count].best;
    const double steps = fmin(POLISH_STEPS, effort_for_polish(&state->work->task->balanced) / 3.0);
    trial *test = next_trial(state, source, source->pattern);
    candidate_copy(&test->subject, source);
    const bool sweeping = state->work->options.goal == SLQ_GOAL_SWEEP;
    test->until = (tuning){sweeping ? curve_tolerance : least_tolerance, INFINITY, (int)steps};
    test->rescue_ceiling = 0.0;
}
