/* A higher order must never cost more than a lower one, although neither problem is convex. So a
 * run first does the whole run of one order less. Each of its designs is one of this order too,
 * with a state that nothing reads, and a descent from there can only gain. */
#include <math.h>

#include "base/pattern.h"
#include "design/run.h"
#include "problem/controller_states.h"
#include "problem/drift.h"

/* Of the new state, as multiples of the controller's rate. A curve tries only the first. */
static const double filter_speeds[] = {1.0, 4.0, 0.25};

static slq_stage lower_order_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_STABILISE;
}

/* LQR and LQG are the best controllers of any order. */
static bool optimum_is_known(const slq_run *run)
{
    const lq_problem *problem = run->context.problem;
    const lq_plant *plant = &problem->balanced;
    if (run->options.goal != SLQ_GOAL_PATTERN ||
        slq_pattern_count(run->options.pattern) < pattern_size(run->options.pattern))
        return false;
    return problem_allows_lqr(problem) ||
           (problem->observer_gain.data && plant->W.data && plant->vertices == 1 &&
            !plant->delays && plant->inputs.count == 1 && plant->order >= problem->natural.n &&
            !slq_requirements_any(&problem->require));
}

static bool wants_lower_order(const slq_run *run)
{
    return run->context.problem->balanced.order > 0 && !optimum_is_known(run) &&
           (run->options.goal == SLQ_GOAL_PATTERN || !run_keeps_topology(run));
}

static bool open_lower_solver(slq_solver *solver)
{
    return solver->lower_order ||
           (slq_solver_create(solver->model, &solver->lower_order, NULL) == SLQ_OK &&
            slq_model_set_order(solver->lower_order->model, slq_model_get(solver->model)->order - 1,
                                NULL) == SLQ_OK);
}

/* The options have passed once, so only memory can fail. */
static bool begin_lower_run(slq_run *run)
{
    const int order = run->context.problem->balanced.order;
    const double time_share = order / (order + 1.0); /* so that all orders have like shares */
    slq_options options = run->options;
    if (options.goal == SLQ_GOAL_GAMMA)
        options.gamma = run->context.objective.gamma;
    if (!isnan(options.time_limit))
        options.time_limit =
            fmax(time_share * (options.time_limit - run->seconds_before_step), 1e-9);
    return open_lower_solver(run->solver) &&
           slq_run_create(run->solver->lower_order, &options, &run->stage.lower_order, NULL) ==
               SLQ_OK;
}

/* NULL where memory ran out. A guarantee needs a new Lyapunov matrix, so there it has no cost yet.
 */
static candidate *raised(const slq_run *run, const candidate *lower, double speed)
{
    const lq_problem *problem = run->context.problem;
    const lq_plant *plant = &problem->balanced;
    candidate *design =
        candidate_create(problem, lower->pattern, lower->found_by, SLQ_OBJECTIVE_H2);
    if (!design)
        return NULL;
    controller_raise_order(&run->stage.lower_order->context.problem->balanced, lower->K, plant,
                           design->K);
    /* A real pole is fully damped, and so can only be too slow. */
    const double least_speed = 2.0 * problem->require.min_decay / plant->controller_rate;
    controller_start_filter(plant, lower->pattern, plant->order - 1, fmax(speed, least_speed),
                            pattern_hash(lower->pattern) + (uint64_t)plant->order, design->K);
    memory_pool pool = {0};
    const gain_projector projector = gain_projector_new(&pool, plant);
    if (pool.failed)
        candidate_assign(&design, NULL);
    else
        gain_project(&projector, design->pattern, design->K);
    pool_release(&pool);
    if (design && !plant_has_guarantee(plant)) {
        design->cost = lower->cost;
        design->h2_cost = lower->h2_cost;
    }
    return design;
}

static void keep(slq_run *run, candidate *design)
{
    if (run->options.goal != SLQ_GOAL_PATTERN) {
        archive_offer(&run->archive, design);
    } else if (objective_prefers(&run->context.objective, design, run->context.result)) {
        candidate_assign(&run->context.result, design);
        run_adopt(run, design);
    }
}

static outcome descend_from(slq_run *run, const candidate *lower, double speed)
{
    candidate *start = raised(run, lower, speed);
    if (!start)
        return OUTCOME_NO_MEMORY;
    trial request = trial_for(start->pattern, start->found_by);
    request.start = start;
    request.accuracy = ACCURACY_SEARCH;
    const outcome ending = cost_minimise(run->context.cost, &request, 1);
    keep(run, start);
    keep(run, request.result);
    candidate_release(start);
    candidate_release(request.result);
    return ending;
}

/* So that the run has a design to show, and to give if it is stopped. */
static outcome take_answer_so_far(slq_run *run)
{
    const archive_entry *answer = archive_answer(&run->stage.lower_order->archive, goal_of(run));
    if (!answer)
        return OUTCOME_RUNNING;
    candidate *design = raised(run, answer->best, filter_speeds[0]);
    if (!design)
        return OUTCOME_NO_MEMORY;
    keep(run, design);
    if (isfinite(design->cost))
        run_report(run, design);
    candidate_release(design);
    return OUTCOME_RUNNING;
}

static outcome lower_order_step(slq_run *run)
{
    if (!run->stage.lower_order && !begin_lower_run(run))
        return OUTCOME_NO_MEMORY;
    slq_run *lower = run->stage.lower_order;
    slq_outcome state = lower->outcome;
    if (state == SLQ_RUNNING)
        return slq_run_step(lower, &state, NULL) == SLQ_OK ? take_answer_so_far(run)
                                                           : OUTCOME_NO_MEMORY;
    const int next = run->stage.phase++;
    const archive_entry *answer = archive_answer(&lower->archive, goal_of(run));
    if (run->options.goal == SLQ_GOAL_SWEEP)
        return next < lower->archive.count
                   ? descend_from(run, lower->archive.entries[next].best, filter_speeds[0])
                   : OUTCOME_SOLVED;
    return answer && (size_t)next < sizeof filter_speeds / sizeof *filter_speeds
               ? descend_from(run, answer->best, filter_speeds[next])
               : OUTCOME_SOLVED;
}

const plan_entry lower_order_stage = {lower_order_name, wants_lower_order, lower_order_step, NULL};
