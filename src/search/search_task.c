/* One thread's share of a batch: it loads a design's forecast, plans trials, and runs them. */
#include <assert.h>
#include <math.h>

#include "search/search_state.h"

static const struct {
    double spread_share;   /* a forecast's uncertainty, as a share of the changes that it sums */
    double cutoff_spreads; /* a pattern that misses the target by more is no stepping stone */
    double first_growth;   /* a first design may cost this many times its neighbour */
    double expansions;  /* from one design halve the priority of the next, so others get a turn */
    double usual_error; /* of a large plant's forecast, as a share of its spread */
} constants = {1.0, 4.0, 1e4, 4.0, 0.1};

prospect task_prospect(const local_search *search, const search_task *task, int blocks,
                       compound_move made)
{
    const double charge = search->archive->objective.gamma * task->node.design->link_cost;
    const double loss = fmax(task->node.phi1 - search->cost->problem->lqr_cost, 0.0);
    const double gain = -made.phi1_change;
    /* No design beats LQR, whatever the forecast says: a gain g counts as g loss / (g + loss). */
    const double share = gain > 0.0 && search->cost->attempts > 1 ? loss / (loss + gain) : 1.0;
    return (prospect){task->node.phi1 + charge + made.change + (1.0 - share) * gain,
                      share * constants.spread_share * made.size, blocks,
                      1.0 / (1.0 + task->node.expansions / constants.expansions), ATTEMPT_NEARBY};
}

bool task_repays(const local_search *search, const search_task *task, double gain, double spread)
{
    const double least = search->cost->resolution * task->node.phi1;
    return least == 0.0 || task->node.design->blocks <= FEW_BLOCKS ||
           gain + constants.usual_error * spread >= least;
}

static int single_block(slq_pattern from, slq_pattern to)
{
    int found = NO_BLOCK, count = 0;
    for (int block = 0; block < pattern_size(from); block++)
        if (from.on[block] != to.on[block]) {
            found = block;
            count++;
        }
    return count == 1 ? found : NO_BLOCK;
}

void task_add_trial(const local_search *search, search_task *task, forecast *model,
                    prospect expected, int moves)
{
    assert(task->count < MOST_TRIALS);
    const candidate *start = task->node.design;
    search_trial *next = &task->trials[task->count++];
    const slq_pattern pattern = next->request.pattern;
    pattern_copy(pattern, model->pattern);
    forecast_set_pattern(model, start->pattern);
    *next = (search_trial){trial_for(pattern, search->settings.stage), expected, moves,
                           single_block(start->pattern, pattern)};
    next->request.start = start;
    next->request.start_is_loaded = true;
    next->request.accuracy = ACCURACY_SEARCH;
    next->request.cutoff = constants.first_growth * task->node.phi1;
    next->request.attempt = expected.attempt;
    if (task->path)
        return;
    const lq_objective *objective = &search->archive->objective;
    const double target = search->targets[expected.blocks];
    const double charge = objective->gamma * problem_link_cost(objective->problem, pattern);
    next->request.rough_above = target - charge;
    next->request.cutoff =
        fmin(next->request.cutoff,
             target - charge + objective->gamma + constants.cutoff_spreads * expected.spread);
}

void task_run(void *context, int index, int worker)
{
    local_search *search = context;
    cost_function *cost = search->cost;
    search_task *task = &search->tasks[index];
    forecast *model =
        cost->operations->load(cost, worker, &search->archive->objective, task->node.design);
    task->count = 0;
    task->work = 0.0;
    for (int heading = 0; heading < DIRECTIONS; heading++)
        task->node.next[heading].value = INFINITY;
    if (!model)
        return;
    model->surcharge = task->path ? search->path_surcharge : search->surcharge;
    (task->path ? path_plan : best_first_plan)(search, task, model);
    for (int k = 0; k < task->count; k++) {
        cost->operations->minimise(cost, worker, 1, &task->trials[k].request);
        task->work += task->trials[k].request.work;
    }
    task->work += model->work;
}
