#include "design/gamma_search.h"

#include <assert.h>
#include <math.h>

static const struct {
    int budget_seeds, sweep_seeds; /* rounds that only give a search on the bound its starts */
    int budget_rounds;             /* where the rounds are all there is */
    double factor;                 /* on gamma, until the goal is bracketed */
    double finest_ratio;           /* of a bracket's ends, below which bisection stops */
} constants = {3, 6, 16, 5.0, 1.1};

void gamma_search_add(gamma_search *search, round_result result)
{
    assert(search->count < MOST_ROUNDS);
    int at = search->count++;
    for (; at > 0 && search->results[at - 1].gamma > result.gamma; at--)
        search->results[at] = search->results[at - 1];
    search->results[at] = result;
}

static double between(const round_result *lower)
{
    return lower[1].gamma > constants.finest_ratio * lower->gamma
               ? sqrt(lower->gamma * lower[1].gamma)
               : (double)NAN;
}

static double next_for_budget(const gamma_search *search, const slq_options *options, int fewest,
                              int most)
{
    const round_result *results = search->results;
    int sparse = search->count;
    for (int k = search->count - 1; k >= 0; k--) {
        if (options->goal == SLQ_GOAL_BLOCKS && results[k].blocks == options->blocks &&
            !results[k].too_sparse)
            return NAN;
        sparse = results[k].too_sparse ? k : sparse;
    }
    if (sparse == 0)
        return results[0].blocks < most ? results[0].gamma / constants.factor : (double)NAN;
    if (sparse == search->count)
        return results[sparse - 1].blocks > fewest ? results[sparse - 1].gamma * constants.factor
                                                   : (double)NAN;
    return between(&results[sparse - 1]);
}

/* Out to both ends first, then into the widest jump of the count. */
static double next_for_sweep(const gamma_search *search, int fewest, int most)
{
    const round_result *first = search->results, *last = first + search->count - 1;
    const bool sparse_end =
        last->too_sparse || last->blocks <= fewest ||
        (search->count > 2 && last->blocks >= last[-2].blocks && last->blocks < most);
    const bool dense_end = first->blocks >= most && !first->too_sparse;
    if (!sparse_end && (dense_end || search->count % 2 == 0))
        return last->gamma * constants.factor;
    if (!dense_end && search->count < MOST_ROUNDS / 2)
        return first->gamma / constants.factor;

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

double gamma_search_next(const gamma_search *search, const slq_options *options, int fewest,
                         int most)
{
    const bool sweeping = options->goal == SLQ_GOAL_SWEEP;
    const int seeds = sweeping ? constants.sweep_seeds : constants.budget_seeds;
    const int all = sweeping ? MOST_ROUNDS : constants.budget_rounds;
    if (search->count >= (options->refine && options->method == SLQ_METHOD_AUTOMATIC ? seeds : all))
        return NAN;
    return sweeping ? next_for_sweep(search, fewest, most)
                    : next_for_budget(search, options, fewest, most);
}
