#include "cost/cost_function.h"

#include <math.h>

#include "base/parallel.h"

/* Starting a thread takes about as long as this much work. */
static const double thread_work = 5e6;

trial trial_for(slq_pattern pattern, slq_stage stage)
{
    return (trial){.pattern = pattern,
                   .accuracy = ACCURACY_FINAL,
                   .rough_above = INFINITY,
                   .cutoff = INFINITY,
                   .stage = stage,
                   .ending = OUTCOME_NOT_FOUND,
                   .estimate = INFINITY};
}

outcome cost_prepare(cost_function *cost)
{
    return cost->operations->prepare(cost);
}

outcome cost_solve_full(cost_function *cost)
{
    if (cost->full)
        return OUTCOME_SOLVED;
    const outcome ending = cost_prepare(cost);
    return ending == OUTCOME_SOLVED ? cost->operations->solve_full(cost) : ending;
}

int cost_threads(const cost_function *cost, int trials)
{
    if (trials * cost->trial_work < 2.0 * thread_work)
        return 1;
    return cost->threads < MOST_WORKERS ? cost->threads : MOST_WORKERS;
}

typedef struct {
    cost_function *cost;
    trial *trials;
    int threads_each;
} trial_batch;

static void run_trial(void *context, int index, int worker)
{
    const trial_batch *batch = context;
    batch->cost->operations->minimise(batch->cost, worker, batch->threads_each,
                                      &batch->trials[index]);
}

outcome cost_minimise(cost_function *cost, trial *trials, int count)
{
    trial_batch batch = {cost, trials, count > 1 ? 1 : cost->threads};
    parallel_for(cost_threads(cost, count), count, run_trial, &batch);
    for (int k = 0; k < count; k++)
        if (is_interruption(trials[k].ending))
            return trials[k].ending;
    return OUTCOME_RUNNING;
}

void cost_destroy(cost_function *cost)
{
    if (!cost)
        return;
    candidate_release(cost->full);
    cost->operations->destroy(cost);
}
