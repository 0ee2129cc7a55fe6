/* The stages that change the topology after the method: the local search on each cost, and the
 * proof. */
#include <math.h>

#include "base/pattern.h"
#include "base/work.h"
#include "cost/bound/bound_cost.h"
#include "design/run.h"
#include "search/local_blocks.h"

static const struct {
    /* On the bound: so many full solves, plus a fixed amount that lets small plants search widely,
     * but no more trials than their blocks can use. */
    double full_solves, fixed_work, trials_a_block, bound_patience;
    double sweep_factor; /* a sweep on the bound gets this many such budgets */
    /* On the true cost: so many trials for each block, within a time, but never very few. */
    double h2_trials_a_block, h2_least_work, h2_work, h2_sweep_work, h2_least_trials, h2_patience;
    /* Up to this many blocks, and this work for one trial on each, every goal reads the same curve.
     */
    int shared_curve_blocks;
    double shared_curve_work;
    double local_start_work; /* of a trial: stabilising the local blocks may take a hundred */
} constants = {
    .full_solves = 3.0,
    .fixed_work = WORK_SECOND,
    .trials_a_block = 8.0,
    .bound_patience = 0.4,
    .sweep_factor = 3.0,
    .h2_trials_a_block = 60.0,
    .h2_least_work = 0.1 * WORK_SECOND,
    .h2_work = 1.0 * WORK_SECOND,
    .h2_sweep_work = 4.0 * WORK_SECOND,
    .h2_least_trials = 12.0,
    .h2_patience = 0.5,
    .shared_curve_blocks = 256,
    .shared_curve_work = 0.35 * WORK_SECOND,
    .local_start_work = 1e9,
};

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
    const double work = fmin(wanted, sweeping ? constants.h2_sweep_work : constants.h2_work);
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

/* Building up often ends in a better valley than pruning does. A stable plant is built up from the
 * blocks that cost nothing, and another from its local blocks, where those are few. */
static outcome solve_sparse_start(cost_function *cost, const lq_objective *objective,
                                  slq_stage stage, candidate **result)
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
    bool has_start = isfinite(problem->open_loop_cost);
    if (!has_start && cost->objective == SLQ_OBJECTIVE_H2 && objective->gamma == 0.0 &&
        fmax(cost->trial_work, 4.0 * schur_work(problem->balanced.n)) <
            constants.local_start_work) {
        add_local_blocks(problem, request.pattern);
        request.attempt = ATTEMPT_FROM_ZERO;
        has_start = 2 * slq_pattern_count(request.pattern) < slq_pattern_count(problem->allowed);
    }
    const outcome ending = has_start ? cost_minimise(cost, &request, 1) : OUTCOME_RUNNING;
    *result = request.result;
    candidate_release(open_loop);
    return ending;
}

static outcome begin_search(slq_run *run, cost_function *cost, design_archive *archive,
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

static void report_answer(slq_run *run, const design_archive *archive, design_goal goal)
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

static void adopt_answer(slq_run *run, outcome ending)
{
    (void)ending;
    const archive_entry *answer = archive_answer(&run->archive, goal_of(run));
    if (answer)
        candidate_assign(&run->incumbent, answer->best);
}

static design_archive *own_archive(slq_run *run, slq_objective cost)
{
    run->stage.archive.objective = (lq_objective){run->context.problem, cost, 0.0};
    return &run->stage.archive;
}

static slq_stage refine_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_REFINE;
}

static bool wants_refining(const slq_run *run)
{
    return run->options.refine && run->options.objective != SLQ_OBJECTIVE_H2 &&
           (run->options.polish || run->method->family == FAMILY_SPLITTING);
}

/* Where gamma is not a price per block, the method's count stays, and blocks are only swapped. */
static outcome refine_step(slq_run *run)
{
    const bool swapping = run->method->prices_norms;
    design_archive *archive = swapping ? own_archive(run, SLQ_OBJECTIVE_BOUND) : &run->archive;
    const design_goal goal = {swapping ? SLQ_GOAL_BLOCKS : SLQ_GOAL_GAMMA, run->incumbent->blocks,
                              0};
    if (!run->stage.search) {
        const slq_pattern shape = run->incumbent->pattern;
        search_settings settings = search_settings_for(run->bound_cost, goal);
        settings.stage = SLQ_STAGE_REFINE;
        const bool is_sparse = run->incumbent->blocks <= 2 * (shape.rows + shape.cols);
        const outcome ending =
            begin_search(run, run->bound_cost, archive, settings, is_sparse && !swapping);
        if (ending != OUTCOME_RUNNING)
            return ending;
        local_search_seed(run->stage.search, run->incumbent);
        local_search_seed(run->stage.search, archive_answer(archive, goal)->best);
    }
    const outcome ending = local_search_step(run->stage.search);
    report_answer(run, archive, goal);
    if (swapping && archive_answer(archive, goal)->best != run->incumbent)
        run_adopt(run, archive_answer(archive, goal)->best);
    return ending;
}

const plan_entry refine_stage = {refine_name, wants_refining, refine_step, adopt_answer};

static slq_stage certify_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_CERTIFY;
}

static bool wants_certificate(const slq_run *run)
{
    return run->options.certify;
}

static outcome certify_step(slq_run *run)
{
    const branching_settings settings = {
        run->context.relaxation,         &run->archive, run->lower_bound,
        !isnan(run->options.time_limit), run->threads,  &run->stop};
    if (!run->stage.tree)
        run->stage.tree = branch_and_bound_create(&settings);
    if (!run->stage.tree)
        return OUTCOME_NO_MEMORY;
    const outcome ending = branch_and_bound_step(run->stage.tree, &run->lower_bound);
    const candidate *best = archive_answer(&run->archive, goal_of(run))->best;
    run_report(run, best);
    run->snapshot.lower_bound = run->lower_bound;
    run->snapshot.residual =
        1.0 - run->lower_bound / objective_value(&run->archive.objective, best);
    return ending;
}

static void after_certifying(slq_run *run, outcome ending)
{
    adopt_answer(run, ending);
    if (run->options.method == SLQ_METHOD_MISDP)
        run->method_status = run->record.status;
}

const plan_entry certify_stage = {certify_name, wants_certificate, certify_step, after_certifying};

static slq_stage sweep_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_SWEEP;
}

/* On one plant the search on the true cost does all that this one could. */
static bool wants_sweep(const slq_run *run)
{
    return run->options.refine &&
           (run->options.polish || run->method->family == FAMILY_SPLITTING) &&
           (!plan_searches_h2(run) || run->context.problem->balanced.vertices > 1);
}

static void offer_all(design_archive *target, const design_archive *source)
{
    for (int k = 0; k < source->count; k++)
        archive_offer(target, source->entries[k].best);
}

/* The counts that gamma jumps over. The bound proposes them, and the true cost ranks them. */
static outcome sweep_step(slq_run *run)
{
    enum { SEARCHING, POLISHING };
    design_archive *archive = own_archive(run, SLQ_OBJECTIVE_BOUND);
    outcome ending = OUTCOME_RUNNING;
    if (!run->stage.search) {
        search_settings settings = search_settings_for(run->bound_cost, goal_of(run));
        settings.dense = run->bound_cost->full;
        ending = begin_search(run, run->bound_cost, archive, settings, false);
        for (int k = 0; k < run->archive.count && ending == OUTCOME_RUNNING; k++)
            if (run->archive.entries[k].best->solution)
                local_search_seed(run->stage.search, run->archive.entries[k].best);
    }
    if (ending == OUTCOME_RUNNING && run->stage.phase == SEARCHING) {
        ending = local_search_step(run->stage.search);
        run->stage.phase = ending == OUTCOME_SOLVED ? POLISHING : SEARCHING;
    }
    /* A loss budget steers the search by the polished costs. */
    const bool due = run->stage.phase == POLISHING || run->options.goal == SLQ_GOAL_MAX_LOSS;
    if (run->options.polish && due && !is_interruption(ending)) {
        const outcome polishing = polish_archive(run, archive, goal_of(run));
        ending = run->stage.phase == POLISHING || is_interruption(polishing) ? polishing : ending;
    }
    offer_all(&run->archive, archive);
    report_answer(run, archive, (design_goal){.kind = SLQ_GOAL_SWEEP});
    return ending;
}

static void after_sweep(slq_run *run, outcome ending)
{
    (void)ending;
    run->method_status = run->record.status;
}

const plan_entry sweep_stage = {sweep_name, wants_sweep, sweep_step, after_sweep};

static slq_stage h2_search_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_H2_SEARCH;
}

/* It also takes over where the bound has left a budget unmet. */
static bool wants_h2_search(const slq_run *run)
{
    return plan_searches_h2(run) ||
           (seeks_curve(run) && run->options.objective != SLQ_OBJECTIVE_BOUND &&
            run->record.stage == SLQ_STAGE_SWEEP && !run->stage_open &&
            !archive_answer(&run->archive, goal_of(run)));
}

/* Where the whole curve is quick to find, gamma, a budget and a sweep cannot then disagree. */
static bool shares_curve(const slq_run *run)
{
    const int blocks = slq_pattern_count(run->context.problem->allowed);
    return run->options.refine && blocks <= constants.shared_curve_blocks &&
           blocks * run->h2_cost->trial_work <= constants.shared_curve_work;
}

static bool prices_are_equal(const lq_problem *problem)
{
    for (int block = 1; block < pattern_size(problem->allowed); block++)
        if (problem->price.data[block] != problem->price.data[0])
            return false;
    return true;
}

/* The method's gain is the bound's, and has yet to be tuned to the true cost. */
static outcome retune_incumbent(slq_run *run)
{
    const candidate *incumbent = run->incumbent;
    if (!incumbent || incumbent->objective == SLQ_OBJECTIVE_H2 || incumbent->unpolished)
        return OUTCOME_RUNNING;
    trial request = trial_for(incumbent->pattern, incumbent->found_by);
    request.start = incumbent;
    request.accuracy = ACCURACY_SEARCH;
    const outcome ending = cost_minimise(run->h2_cost, &request, 1);
    archive_offer(&run->archive, request.result);
    candidate_release(request.result);
    return ending;
}

/* From the run's own designs. After the shared curve, only those that beat it are worth more work.
 */
static outcome begin_own_search(slq_run *run, bool after_curve)
{
    const design_archive *curve = &run->solver->curve;
    const bool from_scratch =
        !after_curve ||
        (run->options.goal == SLQ_GOAL_GAMMA && !prices_are_equal(run->context.problem)) ||
        (slq_requirements_any(&run->context.problem->require) &&
         !archive_answer(curve, goal_of(run)));
    search_settings settings = search_settings_for(run->h2_cost, goal_of(run));
    settings.dense = from_scratch ? run->h2_cost->full : NULL;
    settings.work *= !run->options.refine ? 0.0 : from_scratch ? 1.0 : 0.25;
    if (after_curve)
        offer_all(&run->archive, curve);
    outcome ending = OUTCOME_RUNNING;
    if (run->early_search && !after_curve) {
        run->stage.search = run->early_search;
    } else {
        local_search_destroy(run->early_search);
        ending = begin_search(run, run->h2_cost, &run->archive, settings,
                              from_scratch && run->options.refine);
    }
    run->early_search = NULL;
    for (int k = 0; k < run->archive.count && ending == OUTCOME_RUNNING; k++) {
        candidate *design = run->archive.entries[k].best;
        const archive_entry *known =
            after_curve ? archive_best_within(curve, design->blocks) : NULL;
        if (from_scratch || !known ||
            (!pattern_equal(known->best->pattern, design->pattern) &&
             design->cost < known->best->cost))
            local_search_seed(run->stage.search, design);
    }
    return ending;
}

static outcome begin_early_search(slq_run *run)
{
    cost_function *cost = run_h2_cost(run);
    outcome ending = cost ? cost_solve_full(cost) : OUTCOME_NO_MEMORY;
    if (ending != OUTCOME_SOLVED)
        return ending;
    search_settings settings = search_settings_for(cost, goal_of(run));
    settings.dense = cost->full;
    ending = solve_sparse_start(cost, &run->archive.objective, settings.stage, &settings.sparse);
    if (ending == OUTCOME_RUNNING)
        run->early_search = local_search_create(cost, &run->archive, &settings);
    candidate_release(settings.sparse);
    return ending == OUTCOME_RUNNING && !run->early_search ? OUTCOME_NO_MEMORY : ending;
}

/* Where LQR is no design for one plant, the method needs that solution first too. */
static bool has_quick_full_solution(const lq_problem *problem)
{
    return problem_allows_lqr(problem) ||
           (problem->balanced.vertices == 1 && !plant_reads_state(&problem->balanced));
}

/* Backward elimination needs nothing from the method, and gives a sparse design long before it. */
void search_early(slq_run *run)
{
    if (run->searched_h2 || !run->options.refine || !plan_searches_h2(run) ||
        *run->plan == &lower_order_stage || !has_quick_full_solution(run->context.problem) ||
        stop_requested(&run->stop) ||
        (seeks_curve(run) && run->options.method != SLQ_METHOD_AUTOMATIC))
        return;
    const double began = clock_seconds();
    outcome ending = run->early_search ? OUTCOME_RUNNING : begin_early_search(run);
    if (ending == OUTCOME_RUNNING)
        ending = local_search_step_paths(run->early_search);
    run->out_of_memory |= ending == OUTCOME_NO_MEMORY;
    run->early_seconds += clock_seconds() - began;
}

static outcome h2_search_step(slq_run *run)
{
    enum { BEGINNING, WHOLE_CURVE, OWN_GOAL };
    cost_function *cost = run_h2_cost(run);
    outcome ending = OUTCOME_RUNNING;
    if (run->stage.phase == BEGINNING) {
        ending = cost ? cost_prepare(cost) : OUTCOME_NO_MEMORY;
        if (ending != OUTCOME_SOLVED || is_interruption(ending = cost_solve_full(cost)) ||
            is_interruption(ending = retune_incumbent(run)))
            return ending;
        run->searched_h2 = true;
        run->record.seconds += run->early_seconds;
        run->early_seconds = 0.0;
        search_settings settings = search_settings_for(cost, (design_goal){.kind = SLQ_GOAL_SWEEP});
        settings.dense = cost->full;
        run->stage.phase =
            shares_curve(run) && run->solver->curve.count == 0 ? WHOLE_CURVE : OWN_GOAL;
        ending = run->stage.phase == OWN_GOAL
                     ? begin_own_search(run, shares_curve(run))
                     : begin_search(run, cost, own_archive(run, SLQ_OBJECTIVE_H2), settings, true);
    }
    if (ending == OUTCOME_RUNNING)
        ending = local_search_step(run->stage.search);
    if (run->stage.phase == WHOLE_CURVE) {
        /* The curve is shown as it grows, but only its last state may decide the result. */
        offer_all(is_interruption(ending) ? &run->archive : &run->preview, &run->stage.archive);
        if (ending == OUTCOME_SOLVED) {
            run->solver->curve.objective = run->stage.archive.objective;
            offer_all(&run->solver->curve, &run->stage.archive);
            run->stage.phase = OWN_GOAL;
            ending = begin_own_search(run, true);
        }
    }
    report_answer(run, run->stage.phase == WHOLE_CURVE ? &run->preview : &run->archive,
                  goal_of(run));
    return ending;
}

const plan_entry h2_search_stage = {h2_search_name, wants_h2_search, h2_search_step, adopt_answer};
