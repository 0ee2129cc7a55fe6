/* The search on the true cost. It prunes the densest gain down the block counts, then tries the
 * neighbours of the designs that matter to the goal until its ration is spent, and polishes. */
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "search/frontier.h"
#include "search/h2/effort.h"
#include "search/h2/search_state.h"
#include "search/h2/stages.h"

/* Kicks begin with this batch. A design of fewer blocks than this has no use for a shake. */
enum { FIRST_KICK = 8, FEWEST_TO_SHAKE = 12, RETRIES = 3 };
/* A pruning may lose so many times its forecast, what was lost before, and this share of the cost.
 */
static const double surprise = 4.0, noticed_share = 1e-3;
static const tuning root_tuning = {1e-8, INFINITY, 30};
/* The search ends early once this share of its ration has gone by without a better answer. A budget
 * that no design meets yet gets several rations. */
static const double patience = 0.6, desperation = 4.0;

static void search_destroy(void *context)
{
    search *state = context;
    if (!state)
        return;
    trials_release(&state->tests);
    pool_release(&state->steps.pool);
    pool_release(&state->pool);
    free(state);
}

/* A block that costs nothing is never worth dropping. */
static void set_links(search *state)
{
    const lq_problem *task = state->work->task;
    forecast *model = &state->shape.model;
    model->gamma = state->steps.gamma;
    model->price = task->price;
    model->allowed = task->allowed;
    model->kept = pattern_clone(&state->pool, task->pinned);
    for (int block = 0; model->kept.on && block < pattern_size(task->pinned); block++) {
        model->kept.on[block] |= !state->work->found && job_block_price(state->work, block) == 0.0;
        state->open_blocks += task->allowed.on[block] && !model->kept.on[block];
    }
}

static void *search_create(job *work)
{
    search *state = calloc(1, sizeof *state);
    if (!state)
        return NULL;
    const lq_plant *plant = &work->task->balanced;
    state->work = work;
    state->steps = ladder_new(work);
    state->shape = reshaper_new(&state->pool, plant, work->stop);
    state->moves = POOL_ARRAY(&state->pool, flip, MOST_MOVES);
    state->loaded = -1;
    state->stride = INT_MAX;
    state->ration =
        effort_for_search(plant, work->options.goal == SLQ_GOAL_SWEEP ? state->steps.top : 1);
    set_links(state);
    if (!trials_open(&state->tests, work) || state->pool.failed || state->steps.pool.failed) {
        search_destroy(state);
        return NULL;
    }
    return state;
}

static void take_seed(search *state, const candidate *seed)
{
    if (seed && isfinite(seed->cost) && pattern_contains(state->work->task->allowed, seed->pattern))
        ladder_offer(&state->steps, seed);
}

/* The seeds, and the best gain on all blocks that are allowed. */
static outcome take_root(search *state)
{
    const job *work = state->work;
    workshop *shop = &state->tests.shops[0];
    candidate *root = &state->tests.batch[0].subject;
    take_seed(state, &work->current);
    for (int count = 0; work->found && count <= state->steps.top; count++)
        take_seed(state, frontier_at(work->found, count));
    const bool seeded = state->steps.best >= 0;
    outcome finding = foothold_find(&shop->footing, work->task->allowed, (matrix){0});
    if (finding == OUTCOME_NOT_FOUND && seeded &&
        tuner_start(shop->descent, work->task->allowed,
                    state->steps.rungs[state->steps.best].best.K))
        finding = OUTCOME_SOLVED;
    if (finding != OUTCOME_SOLVED)
        return finding == OUTCOME_NOT_FOUND && seeded ? OUTCOME_SOLVED : finding;
    tuner_run(shop->descent, &root_tuning);
    candidate_from_tuner(root, shop->descent);
    root->origin = SLQ_OBJECTIVE_H2;
    ladder_offer(&state->steps, root);
    /* A stable plant can be climbed from no feedback at all, too. */
    const matrix zero = root->K;
    matrix_fill(zero, 0.0);
    if (isfinite(work->task->open_loop_cost) &&
        tuner_start(shop->descent, state->shape.model.kept, zero)) {
        tuner_run(shop->descent, &root_tuning);
        candidate_from_tuner(root, shop->descent);
        ladder_offer(&state->steps, root);
    }
    state->rooted = true;
    state->cursor = state->steps.top;
    return tuner_unless_halted(shop->descent, OUTCOME_RUNNING);
}

static outcome run_batch(search *state)
{
    trials *tests = &state->tests;
    const outcome ending = trials_run(tests);
    state->effort += effort_of_operations(&state->work->task->balanced, state->shape.model.effort);
    state->shape.model.effort = 0.0;
    for (int k = 0; k < tests->count; k++) {
        const candidate *result = &tests->batch[k].subject;
        state->effort += tests->batch[k].effort;
        if (!isfinite(result->cost))
            continue;
        trials_note(tests, pattern_hash(result->pattern));
        if (ladder_offer(&state->steps, result))
            state->effort_at_gain = state->effort;
        job_show_gain(state->work, result->K);
    }
    tests->count = 0;
    return ending;
}

static void move_cursor(search *state, int count)
{
    state->cursor = count;
    state->stuck = false;
}

/* A stride that fails, or loses far more than was forecast, is halved. Where that happens to a
 * single drop, others are tried. */
static outcome prune(search *state, drop_limits limits)
{
    const rung *source = &state->steps.rungs[state->cursor];
    const pruning step = propose_pruning(state, state->cursor, limits);
    const int dropped = state->cursor - step.count;
    const double charge = source->value - source->best.cost;
    const double saved = charge - ladder_value(&state->steps, state->shape.model.pattern, 0.0);
    const double lost = source->best.cost - state->work->task->lqr_cost;
    const double tolerated = source->value - saved + surprise * fabs(step.change + saved) + lost +
                             noticed_share * source->best.cost;
    const outcome ending = run_batch(state);
    if (dropped > 0 && goal_affords(state, step.count) &&
        state->steps.rungs[step.count].value <= tolerated) {
        move_cursor(state, step.count);
        state->stride = state->stride < INT_MAX / 2 ? 2 * state->stride : INT_MAX;
    } else if (dropped > 1) {
        state->stride = dropped / 2;
    } else {
        state->stuck = true;
        state->retries = dropped > 0 && state->pruning_effort < state->ration ? RETRIES : 0;
    }
    return ending;
}

static outcome retry_drops(search *state)
{
    const rung *rungs = state->steps.rungs;
    const int count = state->cursor;
    propose_neighbours(state, count, true);
    const outcome ending = run_batch(state);
    const bool found = rungs[count - 1].value < rungs[count].value + rungs[count].best.cost;
    state->retries = found ? 0 : state->retries - 1;
    return ending;
}

static outcome climb(search *state)
{
    propose_growth(state, state->climber++);
    return run_batch(state);
}

/* Down the counts and up again. Running, with no work done, once both are over. */
static outcome traverse(search *state, bool *worked)
{
    for (int count = state->cursor - 1;
         state->stuck && state->retries == 0 && count >= state->steps.lowest; count--)
        if (goal_affords(state, count))
            move_cursor(state, count);
    const drop_limits limits = goal_pruning(state);
    const bool pruning_on = !state->stuck && limits.count > 0;
    while (!pruning_on && state->retries == 0 && state->climber < state->steps.top &&
           !ladder_has(&state->steps, state->climber))
        state->climber++;
    *worked = state->retries > 0 || pruning_on || goal_climbs(state, state->climber);
    if (!*worked)
        return OUTCOME_RUNNING;
    const double effort = state->effort;
    const outcome ending = state->retries > 0 ? retry_drops(state)
                           : pruning_on       ? prune(state, limits)
                                              : climb(state);
    state->pruning_effort += state->effort - effort;
    state->effort_at_gain = state->effort;
    return ending;
}

static bool is_kick_turn(const search *state, int turn)
{
    if (state->open_blocks <= CENSUS_BLOCKS)
        return turn > FIRST_KICK / 2;
    return turn >= FIRST_KICK && turn % 3 == 1;
}

/* The kinds of move take turns, and single moves fill what is left of a batch. */
static outcome explore(search *state, int count)
{
    rung *source = &state->steps.rungs[count];
    const int turn = source->batches++;
    const double effort = state->effort, value = source->value;
    const bool shaking = turn > 1 && turn % 3 != 2 && count >= FEWEST_TO_SHAKE;
    const bool kicking = goal_is_near(state, count);
    if (turn == 0)
        propose_leaps(state, count);
    else if (turn == 1)
        propose_shuffles(state, count);
    else if (kicking && is_kick_turn(state, turn))
        propose_kicks(state, count);
    else if (shaking)
        propose_shake(state, count);
    if (state->tests.count == 0 && !shaking) {
        propose_neighbours(state, count, false);
        if (state->tests.count == 0 && kicking)
            propose_kicks(state, count);
        source->exhausted = state->tests.count == 0;
    }
    const outcome ending = run_batch(state);
    if (source->value == value)
        source->effort += state->effort - effort;
    return ending;
}

static bool is_spent(const search *state)
{
    const bool unmet = state->work->options.goal == SLQ_GOAL_BLOCKS && goal_answer(state) < 0;
    const double ration = unmet ? desperation * state->ration : state->ration;
    return state->effort - state->pruning_effort > ration ||
           (state->open_blocks > CENSUS_BLOCKS &&
            state->effort - state->effort_at_gain > patience * ration);
}

static outcome finish(search *state)
{
    const bool sweeping = state->work->options.goal == SLQ_GOAL_SWEEP;
    const int answer = goal_answer(state);
    state->finishing = true;
    for (int count = 0; count <= state->steps.top && state->tests.count < TRIAL_BATCH; count++) {
        rung *place = &state->steps.rungs[count];
        if (!ladder_has(&state->steps, count) || place->polished || (!sweeping && count != answer))
            continue;
        place->polished = true;
        propose_polish(state, count);
    }
    return state->tests.count > 0 ? run_batch(state) : OUTCOME_SOLVED;
}

static outcome survey_edge(search *state)
{
    state->explored = true;
    propose_edge(state);
    if (state->tests.count == 0)
        return finish(state);
    const double effort = state->effort;
    const outcome ending = run_batch(state);
    state->edge_effort += state->effort - effort;
    return ending;
}

static outcome advance(search *state)
{
    if (!state->rooted)
        return take_root(state);
    if (state->finishing)
        return finish(state);
    if (state->explored)
        return survey_edge(state);
    bool worked = false;
    const outcome ending = traverse(state, &worked);
    if (worked)
        return ending;
    const int count = state->work->options.refine && !is_spent(state) ? goal_pick_count(state) : -1;
    return count >= 0 ? explore(state, count) : survey_edge(state);
}

static void report(search *state, bool last)
{
    const job *work = state->work;
    const int answer = goal_answer(state);
    if (!ladder_has(&state->steps, answer))
        return;
    const rung *best = &state->steps.rungs[answer];
    const int shown = work->options.goal == SLQ_GOAL_SWEEP ? state->cursor : answer;
    if (ladder_has(&state->steps, shown))
        work->snapshot->objective = state->steps.rungs[shown].value;
    if (work->options.goal == SLQ_GOAL_SWEEP)
        return;
    job_show_gain(work, best->best.K);
    work->record->blocks = answer;
    tuner *descent = state->tests.shops[0].descent;
    if (!best->best.X.data)
        work->record->h2_cost = best->best.cost;
    else if (last)
        work->record->h2_cost = tuner_worst_vertex(descent, best->best.K);
}

static outcome search_step(void *context)
{
    search *state = context;
    const outcome ending = advance(state);
    if (state->steps.pool.failed)
        return OUTCOME_NO_MEMORY;
    report(state, ending != OUTCOME_RUNNING);
    return ending;
}

const stage_kind h2_search_stage = {SLQ_STAGE_H2_SEARCH, search_create, search_step,
                                    search_destroy};
