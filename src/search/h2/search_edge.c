/* Where hardly any pattern stabilises, one design says little about the next. If blocks are few,
 * each pattern of the sparsest counts gets a trial that owes nothing to the other designs. */
#include <math.h>

#include "base/pattern.h"
#include "search/h2/effort.h"
#include "search/h2/search_state.h"

enum { EDGE_COUNTS = 2, EDGE_STEPS = 40 };
static const double edge_tolerance = 1e-6;

static bool is_asked_for(const search *state, int count)
{
    const slq_options *options = &state->work->options;
    if (options->goal == SLQ_GOAL_BLOCKS)
        return count == options->blocks;
    if (options->goal == SLQ_GOAL_MAX_LOSS)
        return count == goal_answer(state) - 1;
    return count >= state->steps.lowest - 1;
}

/* The blocks that the links leave open come from the bits of a number. */
static void spell_pattern(const forecast *model, int bits, slq_pattern pattern)
{
    pattern_copy(pattern, model->kept);
    for (int block = 0; block < pattern_size(pattern); block++)
        if (model->allowed.on[block] && !model->kept.on[block]) {
            pattern.on[block] = bits & 1;
            bits >>= 1;
        }
}

static void propose_count(search *state, int count)
{
    trials *tests = &state->tests;
    int *next = &state->steps.rungs[count].edge_census;
    while (*next < 1 << state->open_blocks && tests->count < TRIAL_BATCH) {
        trial *test = &tests->batch[tests->count];
        spell_pattern(&state->shape.model, (*next)++, test->subject.pattern);
        if (slq_pattern_count(test->subject.pattern) != count)
            continue;
        test->subject.origin = SLQ_OBJECTIVE_H2;
        test->fallback = (matrix){0};
        test->padding = 0.0;
        test->until = (tuning){edge_tolerance, INFINITY, EDGE_STEPS};
        tests->count++;
    }
}

void propose_edge(search *state)
{
    const job *work = state->work;
    const ladder *steps = &state->steps;
    if (!work->found || !work->options.refine || work->task->balanced.vertices > 1 ||
        state->open_blocks > CENSUS_BLOCKS ||
        state->edge_effort > effort_for_edge(&work->task->balanced))
        return;
    for (int count = 1; count <= steps->lowest + EDGE_COUNTS && count < steps->top; count++)
        if (is_asked_for(state, count))
            propose_count(state, count);
}
