#include "design/rounds.h"

#include <math.h>

/* With refinement the rounds only seed it; without, they are all there is. */
enum { BUDGET_SEEDS = 3, SWEEP_SEEDS = 6, BUDGET_ROUNDS = 16 };
static const double stride = 5.0, finest_ratio = 1.1;

void rounds_add(rounds *done, round_result result)
{
    int at = done->count++;
    for (; at > 0 && done->results[at - 1].gamma > result.gamma; at--)
        done->results[at] = done->results[at - 1];
    done->results[at] = result;
}

static double between(const round_result *lower)
{
    return lower[1].gamma > finest_ratio * lower->gamma ? sqrt(lower->gamma * lower[1].gamma)
                                                        : (double)NAN;
}

static double next_for_budget(const rounds *done, const slq_options *options, int fewest, int most)
{
    const round_result *results = done->results;
    int sparse = done->count;
    for (int k = done->count - 1; k >= 0; k--) {
        if (options->goal == SLQ_GOAL_BLOCKS && results[k].blocks == options->blocks &&
            !results[k].too_sparse)
            return NAN;
        sparse = results[k].too_sparse ? k : sparse;
    }
    if (sparse == 0)
        return results[0].blocks < most ? results[0].gamma / stride : (double)NAN;
    if (sparse == done->count)
        return results[sparse - 1].blocks > fewest ? results[sparse - 1].gamma * stride
                                                   : (double)NAN;
    return between(&results[sparse - 1]);
}

/* Out to both ends first, then into the widest jump of the count. */
static double next_for_sweep(const rounds *done, int fewest, int most)
{
    const round_result *first = done->results, *last = first + done->count - 1;
    const bool sparse_end =
        last->too_sparse || last->blocks <= fewest ||
        (done->count > 2 && last->blocks >= last[-2].blocks && last->blocks < most);
    const bool dense_end = first->blocks >= most && !first->too_sparse;
    if (!sparse_end && (dense_end || done->count % 2 == 0))
        return last->gamma * stride;
    if (!dense_end && done->count < MOST_ROUNDS / 2)
        return first->gamma / stride;

    double widest = 1.0, next = NAN;
    for (const round_result *lower = first; lower < last; lower++) {
        const double jump = lower->blocks / (lower[1].blocks + 1.0);
        if (jump > widest && !isnan(between(lower))) {
            widest = jump;
            next = between(lower);
        }
    }
    return next;
}

double rounds_next(const rounds *done, const slq_options *options, int fewest, int most)
{
    const bool sweeping = options->goal == SLQ_GOAL_SWEEP;
    const int seeds = sweeping ? SWEEP_SEEDS : BUDGET_SEEDS;
    const int all = sweeping ? MOST_ROUNDS : BUDGET_ROUNDS;
    if (done->count >= (options->refine && options->method == SLQ_METHOD_AUTOMATIC ? seeds : all))
        return NAN;
    return sweeping ? next_for_sweep(done, fewest, most)
                    : next_for_budget(done, options, fewest, most);
}
