#include "design/searching.h"

#include <math.h>

#include "base/pattern.h"
#include "base/work.h"
#include "search/local_blocks.h"

static const struct {
    /* On the bound: so many full solves, plus a fixed amount that lets small plants search widely,
     * but no more trials than their blocks can use. */
    double full_solves, fixed_work, trials_a_block, bound_patience;
    double sweep_factor; /* a sweep on the bound gets this many such budgets */
    /* On the true cost: so many trials for each block, within a time, but never very few. */
    double h2_trials_a_block, h2_least_work, h2_work, h2_sweep_work, h2_least_trials, h2_patience;
    /* Plain is a static gain on one plant's state, without requirements. For a gamma, the greedy
     * paths then leave little to gain. */
    double h2_gamma_work;
    /* Up to this many blocks, and this work for one trial on each, every goal reads the same curve.
     */
    int shared_curve_blocks;
    double shared_curve_work;
    double curve_factor;      /* on the work of a plain budget or sweep that has no quick curve */
    double longer_trial_work; /* the dearest trial for which that factor applies */
    double local_start_work;  /* of a trial: stabilising the local blocks may take a hundred */
} constants = {
    .full_solves = 3.0,
    .fixed_work = WORK_SECOND,
    .trials_a_block = 8.0,
    .bound_patience = 0.4,
    .sweep_factor = 3.0,
    .h2_trials_a_block = 60.0,
    .h2_least_work = 0.1 * WORK_SECOND,
    .h2_work = 1.0 * WORK_SECOND,
    .h2_gamma_work = 0.5 * WORK_SECOND,
    .h2_sweep_work = 4.0 * WORK_SECOND,
    .h2_least_trials = 12.0,
    .h2_patience = 0.5,
    .shared_curve_blocks = 256,
    .shared_curve_work = 0.35 * WORK_SECOND,
    .curve_factor = 4.0,
    .longer_trial_work = 0.08 * WORK_SECOND,
    .local_start_work = 1e9,
};

bool has_quick_curve(const cost_function *cost)
{
    const int blocks = slq_pattern_count(cost->problem->allowed);
    return blocks <= constants.shared_curve_blocks &&
           blocks * cost->trial_work <= constants.shared_curve_work;
}

/* Large plants, long curves and other kinds of controller are slow enough as it is. */
static double h2_work_for(const cost_function *cost, design_goal goal)
{
    const lq_plant *plant = &cost->problem->balanced;
    const bool is_plain = plant->vertices == 1 && plant_reads_state(plant) && plant->order == 0 &&
                          !slq_requirements_any(&cost->problem->require);
    if (goal.kind == SLQ_GOAL_GAMMA && is_plain)
        return constants.h2_gamma_work;
    const bool is_wide = goal.kind == SLQ_GOAL_SWEEP &&
                         slq_pattern_count(cost->problem->allowed) > constants.shared_curve_blocks;
    const bool takes_longer = is_plain && !is_wide && !has_quick_curve(cost) &&
                              cost->stiff_trial_work < constants.longer_trial_work;
    return (goal.kind == SLQ_GOAL_SWEEP ? constants.h2_sweep_work : constants.h2_work) *
           (takes_longer ? constants.curve_factor : 1.0);
}

search_settings search_settings_for(const cost_function *cost, design_goal goal)
{
    const bool sweeping = goal.kind == SLQ_GOAL_SWEEP;
    const double one_each = slq_pattern_count(cost->problem->allowed) * cost->trial_work;
    if (cost->objective == SLQ_OBJECTIVE_BOUND) {
        const double work = fmin(constants.full_solves * cost->trial_work + constants.fixed_work,
                                 constants.trials_a_block * one_each);
        return (search_settings){goal,
                                 goal.kind == SLQ_GOAL_GAMMA ? SLQ_STAGE_REFINE : SLQ_STAGE_SWEEP,
                                 .work = (sweeping ? constants.sweep_factor : 1.0) * work,
                                 .patience = constants.bound_patience};
    }
    const double wanted = fmax(constants.h2_trials_a_block * one_each, constants.h2_least_work);
    const double work = fmin(wanted, h2_work_for(cost, goal));
    return (search_settings){goal, SLQ_STAGE_H2_SEARCH,
                             .work = fmax(work, constants.h2_least_trials * cost->trial_work),
                             .patience = constants.h2_patience};
}

outcome search_briefly(cost_function *cost, design_archive *archive, design_goal goal, double share,
                       candidate *dense)
{
    search_settings settings = search_settings_for(cost, goal);
    settings.work *= share;
    settings.dense = dense;
    local_search *search = local_search_create(cost, archive, &settings);
    if (!search)
        return OUTCOME_NO_MEMORY;
    const archive_entry *answer = archive_answer(archive, goal);
    if (answer)
        local_search_seed(search, answer->best);
    outcome ending = OUTCOME_RUNNING;
    while (ending == OUTCOME_RUNNING)
        ending = local_search_step(search);
    local_search_destroy(search);
    return ending;
}

/* All the local blocks are the easiest to stabilise, and give a start for fewer. */
static outcome solve_on_local_blocks(cost_function *cost, trial *request)
{
    const lq_problem *problem = cost->problem;
    add_local_blocks(problem, request->pattern);
    request->attempt = ATTEMPT_FROM_ZERO;
    if (2 * slq_pattern_count(request->pattern) >= slq_pattern_count(problem->allowed))
        return OUTCOME_RUNNING;
    outcome ending = cost_minimise(cost, request, 1);
    candidate *all = request->result;
    for (int choice = 0; choice < 2 && all && request->result == all && ending == OUTCOME_RUNNING;
         choice++) {
        trial fewer = trial_for(request->pattern, request->stage);
        pattern_copy(fewer.pattern, problem->pinned);
        add_fewest_local_blocks(problem, choice == 0, fewer.pattern);
        fewer.start = all;
        fewer.attempt = ATTEMPT_STABILISED;
        fewer.accuracy = ACCURACY_SEARCH;
        if (slq_pattern_count(fewer.pattern) < all->blocks)
            ending = cost_minimise(cost, &fewer, 1);
        request->result = fewer.result ? fewer.result : all;
    }
    if (request->result != all)
        candidate_release(all);
    return ending;
}

/* Building up often ends in a better valley than pruning does. A stable plant is built up from the
 * blocks that cost nothing, and another from its local blocks, where those are few. */
outcome solve_sparse_start(cost_function *cost, const lq_objective *objective, slq_stage stage,
                           candidate **result)
{
    const lq_problem *problem = cost->problem;
    candidate *open_loop = candidate_create(problem, problem->pinned, stage, cost->objective);
    if (!open_loop)
        return OUTCOME_NO_MEMORY;
    trial request = trial_for(open_loop->pattern, stage);
    for (int block = 0; block < pattern_size(request.pattern) && objective->gamma > 0.0; block++)
        request.pattern.on[block] = objective_block_price(objective, block) == 0.0;
    request.start = cost->objective == SLQ_OBJECTIVE_H2 ? open_loop : NULL;
    request.accuracy = ACCURACY_SEARCH;
    outcome ending = OUTCOME_RUNNING;
    if (isfinite(problem->open_loop_cost))
        ending = cost_minimise(cost, &request, 1);
    else if (cost->objective == SLQ_OBJECTIVE_H2 && objective->gamma == 0.0 &&
             cost->stiff_trial_work < constants.local_start_work)
        ending = solve_on_local_blocks(cost, &request);
    *result = request.result;
    candidate_release(open_loop);
    return ending;
}

outcome begin_search(slq_run *run, cost_function *cost, design_archive *archive,
                     search_settings settings, bool building_up)
{
    local_search_destroy(run->stage.search);
    run->stage.search = NULL;
    outcome ending = OUTCOME_RUNNING;
    if (building_up)
        ending = solve_sparse_start(cost, &archive->objective, settings.stage, &settings.sparse);
    if (ending == OUTCOME_RUNNING)
        run->stage.search = local_search_create(cost, archive, &settings);
    candidate_release(settings.sparse);
    return ending == OUTCOME_RUNNING && !run->stage.search ? OUTCOME_NO_MEMORY : ending;
}

void report_answer(slq_run *run, const design_archive *archive, design_goal goal)
{
    const archive_entry *answer = archive_answer(archive, goal);
    const candidate *latest = run->stage.search ? local_search_latest(run->stage.search) : NULL;
    if (goal.kind != SLQ_GOAL_SWEEP && answer)
        run_report(run, answer->best);
    else if (latest)
        run_report(run, latest);
    if (goal.kind == SLQ_GOAL_SWEEP) {
        run->record.blocks = -1;
        run->record.bound = run->record.h2_cost = NAN;
    }
}

void adopt_answer(slq_run *run, outcome ending)
{
    (void)ending;
    const archive_entry *answer = archive_answer(&run->archive, goal_of(run));
    if (answer)
        candidate_assign(&run->incumbent, answer->best);
}

design_archive *own_archive(slq_run *run, slq_objective cost)
{
    run->stage.archive.objective = (lq_objective){run->context.problem, cost, 0.0};
    return &run->stage.archive;
}

void offer_all(design_archive *target, const design_archive *source)
{
    for (int k = 0; k < source->count; k++)
        archive_offer(target, source->entries[k].best);
}
