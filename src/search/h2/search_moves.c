#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "search/h2/effort.h"
#include "search/h2/search_state.h"

enum { TRIAL_STEPS = 20, ROBUST_TRIAL_STEPS = 12, POLISH_STEPS = 60 };
enum { IN_ANY_CASE = -1, STARTS = 3, KICK_DRAWS = 40, LONGEST_KICK = 3 };
/* A trial is tuned to this share of its loss over LQR, within these shares of its cost. */
static const double loss_tolerance = 2e-5, least_tolerance = 1e-12, most_tolerance = 1e-6;
static const double robust_tolerance = 1e-4;
/* The forecast's changes that gain less than this share of the loss are not worth making. */
static const double least_gain = 1e-4;

static double loss_at(const search *state, int count)
{
    const double cost = state->steps.rungs[count].best.cost;
    return fmax(cost - state->work->task->lqr_cost, least_tolerance * cost);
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
    if (!tuner_start(descent, source->best.pattern, source->best.K))
        return false;
    forecast_load(model, source->best.pattern, &descent->at);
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
    return test;
}

/* Adds the forecast's present pattern to the batch, unless it has been tuned before or has failed
 * from this same design and start. Starts after the first are scattered at random. */
static void propose(search *state, int from, int start)
{
    forecast *model = &state->shape.model;
    const candidate *source = &state->steps.rungs[from].best;
    const uint64_t key = pattern_hash(model->pattern);
    const uint64_t step = key ^ (uint64_t)(5 + 2 * start) * pattern_hash(source->pattern);
    if (start != IN_ANY_CASE &&
        (trials_know(&state->tests, key) || trials_know(&state->tests, step)))
        return;
    trials_note(&state->tests, step);
    const int count = slq_pattern_count(model->pattern);
    trial *test = next_trial(state, source, model->pattern);
    if (!watch_expired(state->work->limit))
        forecast_gain(model, test->subject.K);
    if (start > 0) {
        matrix_fill_random(test->subject.K, &state->seed);
        matrix_scale(test->subject.K, start * start * matrix_norm(source->K));
    }
    const double tolerance =
        fmax(least_tolerance,
             fmin(most_tolerance, loss_tolerance * loss_at(state, from) / source->cost));
    const double cutoff =
        state->steps.rungs[count].value - ladder_value(&state->steps, model->pattern, 0.0);
    test->until = source->X.data ? (tuning){robust_tolerance, cutoff, ROBUST_TRIAL_STEPS}
                                 : (tuning){tolerance, cutoff, TRIAL_STEPS};
    /* Far from the edge of what can be stabilised, an unstable start only means a poor pattern. */
    test->rescued = count >= from - 1 && count <= state->steps.lowest + 1;
}

int propose_pruning(search *state, int count, drop_limits limits)
{
    const int dropped = load(state, count) ? reshape_drop(&state->shape, limits) : 0;
    if (dropped > 1)
        reshape_improve(&state->shape, (dropped + 1) / 2, least_gain * loss_at(state, count), true);
    if (dropped > 0)
        propose(state, count, IN_ANY_CASE);
    return count - dropped;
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
    const bool priced = state->steps.gamma > 0.0;
    const int many = 2 + count / 4;
    leap(state, count, count, many, !priced);
    leap(state, count, count, 1 + many / 6, !priced);
    for (int direction = -1; direction <= 1; direction += 2) {
        const int target = goal_next_count(state, count, direction);
        leap(state, count, target, abs(target - count) / 2, true);
    }
}

/* Lists the moves by how far the forecast puts them below the design that they must beat. */
static int list_moves(search *state, int count)
{
    const rung *rungs = state->steps.rungs;
    const bool wanted[] = {goal_wants(state, count - 1), true, goal_wants(state, count + 1)};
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

void propose_neighbours(search *state, int count)
{
    const int listed = load(state, count) ? list_moves(state, count) : 0;
    for (int k = 0; k < listed && state->tests.count < TRIAL_BATCH; k++) {
        forecast_apply(&state->shape.model, state->moves[k]);
        propose(state, count, 0);
        forecast_apply(&state->shape.model, state->moves[k]);
    }
}

static int random_below(search *state, int limit)
{
    double draw = 0.0;
    matrix_fill_random(matrix_view(&draw, 1, 1), &state->seed);
    return (int)(0.5 * (draw + 1.0) * limit);
}

/* Drops or adds a block at random, where the links leave one. */
static void flip_at_random(search *state, bool dropping)
{
    forecast *model = &state->shape.model;
    int chosen = NO_BLOCK;
    for (int block = 0, seen = 0; block < pattern_size(model->pattern); block++)
        if (model->pattern.on[block] == dropping && model->allowed.on[block] &&
            !model->kept.on[block] && random_below(state, ++seen) == 0)
            chosen = block;
    forecast_apply(model, (flip){chosen, NO_BLOCK, 0.0});
}

void propose_kicks(search *state, int count)
{
    for (int draw = 0; draw < KICK_DRAWS && state->tests.count < TRIAL_BATCH; draw++) {
        if (!load(state, count))
            return;
        const int length = 1 + random_below(state, LONGEST_KICK);
        const bool sparser = !ladder_has(&state->steps, count - 1) && goal_wants(state, count - 1);
        for (int k = 0; k < length; k++) {
            flip_at_random(state, false);
            flip_at_random(state, true);
        }
        if (sparser && draw % 2 == 0)
            flip_at_random(state, true);
        reshape_improve(&state->shape, random_below(state, length), 0.0, true);
        propose(state, count, draw * STARTS / KICK_DRAWS);
    }
}

void propose_polish(search *state, int count)
{
    const candidate *source = &state->steps.rungs[count].best;
    const double steps = fmin(POLISH_STEPS, effort_for_polish(&state->work->task->balanced) / 3.0);
    trial *test = next_trial(state, source, source->pattern);
    candidate_copy(&test->subject, source);
    test->until = (tuning){least_tolerance, INFINITY, (int)steps};
    test->rescued = false;
}
