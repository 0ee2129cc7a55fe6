/* The stages that lead to a first design: the full solution, a method, and a gain on its topology.
 */
#include <math.h>

#include "base/error.h"
#include "base/pattern.h"
#include "base/work.h"
#include "cost/bound/bound_cost.h"
#include "design/run.h"

static const struct {
    double absurd_ratio;      /* a bound this many times LQR's cost says nothing of the true cost */
    double notable_shortfall; /* of a solve on part of a pattern, as a share of its bound */
    /* Stabilising gains form islands, each with optima of its own. After a first gain, further
     * starts get the least of these; before it, at least the first ones are tried. */
    double further_trials, further_work, hopeless_work;
    int first_starts;
} constants = {1e3, 1e-5, 100.0, 0.2 * WORK_SECOND, 2.0 * WORK_SECOND, 3};

/* A method's gain is its own, whatever another would cost, unless a search on blocks follows. */
bool run_keeps_topology(const slq_run *run)
{
    return !seeks_curve(run) && !run->options.certify &&
           (run->options.goal == SLQ_GOAL_PATTERN || !run->options.refine ||
            run->method->prices_norms ||
            (!run->options.polish && run->method->family != FAMILY_SPLITTING));
}

void run_adopt(slq_run *run, candidate *design)
{
    candidate_assign(&run->incumbent, design);
    if (run_keeps_topology(run))
        archive_clear(&run->archive);
    archive_offer(&run->archive, design);
}

static bool always(const slq_run *run)
{
    (void)run;
    return true;
}

static slq_stage full_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_FULL;
}

static outcome full_step(slq_run *run)
{
    outcome ending = relaxation_solve_full(run->context.relaxation, run->threads, &run->stop);
    const dft_lq_result *full = relaxation_full_solution(run->context.relaxation);
    if (is_interruption(ending))
        return ending;
    run->record.iterations = full->optimum.iterations;
    run->record.blocks = run->snapshot.blocks = slq_pattern_count(full->pattern);
    if (ending == OUTCOME_SOLVED)
        ending = cost_solve_full(run->bound_cost);
    if (ending == OUTCOME_SOLVED)
        run_report(run, run->bound_cost->full);
    return ending;
}

static void after_full(slq_run *run, outcome ending)
{
    const lq_problem *problem = run->context.problem;
    const dft_lq_result *full = relaxation_full_solution(run->context.relaxation);
    const bool optional = run->options.objective != SLQ_OBJECTIVE_BOUND && !run->options.certify;
    if (ending != OUTCOME_SOLVED ||
        (optional && problem->balanced.vertices == 1 &&
         full->bound > constants.absurd_ratio * problem->typical_cost)) {
        plan_abandon_bound(run, full);
        return;
    }
    run->records_before_rounds = run->record_count;
    run_settle_gamma(run);
    run_adopt(run, run->bound_cost->full);
    if (run->archive.objective.cost == SLQ_OBJECTIVE_BOUND)
        preview_make(run);
    const double floor = pattern_equal(full->pattern, problem->allowed) ? full->lower_bound : 0.0;
    if (run->options.certify)
        run->lower_bound =
            fmax(floor, problem->lqr_cost) +
            run->context.objective.gamma * problem_link_cost(problem, problem->pinned);
}

const plan_entry full_stage = {full_name, always, full_step, after_full};

static outcome step_method(slq_run *run, const method_kind *method)
{
    run_context *context = &run->context;
    if (!run->stage.method) {
        const outcome ending = cost_solve_full(context->cost);
        if (ending != OUTCOME_SOLVED)
            return ending;
        if (!run->incumbent && run->method->family != FAMILY_DIRECT)
            run_adopt(run, context->cost->full);
        candidate_assign(&context->result, NULL);
        run->stage.method_state = method->create(context);
        if (!run->stage.method_state)
            return OUTCOME_NO_MEMORY;
        run->stage.method = method;
        run->method_ran = true;
    }
    const outcome ending = method->step(run->stage.method_state);
    archive_offer(&run->archive, context->result);
    return ending;
}

/* For a budget on the true cost without refinement, backward elimination is all that is asked. */
static bool wants_method(const slq_run *run)
{
    return run->options.refine || !plan_searches_h2(run) || on_bound(run);
}

static slq_stage warm_start_name(const slq_run *run)
{
    return run->method->warm_start->stage;
}

static bool wants_warm_start(const slq_run *run)
{
    return wants_method(run) && run->method->warm_start && !run->context.warm_started;
}

static outcome warm_start_step(slq_run *run)
{
    return step_method(run, run->method->warm_start);
}

/* Without a gain on all the blocks that are allowed, there is none on fewer. */
static void end_unless_full(slq_run *run, outcome ending)
{
    (void)ending;
    if (!run->context.cost->full)
        plan_wrap_up(run, false);
}

const plan_entry warm_start_stage = {warm_start_name, wants_warm_start, warm_start_step,
                                     end_unless_full};

static slq_stage method_name(const slq_run *run)
{
    return run->method->main->stage;
}

static outcome method_step(slq_run *run)
{
    return step_method(run, run->method->main);
}

static void warn_of_denser_topology(slq_run *run)
{
    if (seeks_curve(run) || !run_keeps_topology(run))
        return;
    slq_error note;
    error_set(&note, SLQ_OK, "Allow refinement and polish, or try a lower gamma or a smaller eta.",
              "%s on the topology that %s found, so a denser one is kept",
              on_bound(run) ? "DFT-LQ has no solution" : "no stabilising gain was found",
              run->method->name);
    run_warn(run, &note);
}

static bool wants_dft_lq(const slq_run *run)
{
    return run->options.goal == SLQ_GOAL_PATTERN || run->method->family == FAMILY_SPLITTING ||
           run->options.polish;
}

static void after_method(slq_run *run, outcome ending)
{
    end_unless_full(run, ending);
    run->method_status = worse_status(run->method_status, run->record.status);
    /* The automatic schedules end on the best topology whatever happens; a given step may not. */
    if (!isnan(run->options.eta) && !seeks_curve(run) &&
        (ending == OUTCOME_STALLED || ending == OUTCOME_DIVERGED)) {
        slq_error note;
        error_set(&note, SLQ_OK, "Try a smaller eta, or leave it automatic.", "%s %s",
                  run->method->name,
                  ending == OUTCOME_DIVERGED ? "diverged"
                                             : "did not converge: it oscillates or is stuck");
        run_warn(run, &note);
    }
    if (run->context.result)
        run_adopt(run, run->context.result);
    else if (on_bound(run) && !wants_dft_lq(run))
        warn_of_denser_topology(run);
}

const plan_entry method_stage = {method_name, wants_method, method_step, after_method};

static slq_stage dft_lq_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_DFT_LQ;
}

static void warn_of_shortfall(slq_run *run, double shortfall)
{
    run->method_status = worse_status(run->method_status, SLQ_STATUS_ITERATION_LIMIT);
    slq_error note;
    error_set(&note, SLQ_OK, "Give a sparser pattern, or a gamma.",
              "the pattern is too large to solve whole: the bound holds, but the blocks that were "
              "left at zero might lower it by about %.2g %%",
              100.0 * shortfall);
    run_warn(run, &note);
}

static outcome dft_lq_step(slq_run *run)
{
    trial request = trial_for(run->context.proposed,
                              run->method_ran ? run->method->main->stage : SLQ_STAGE_DFT_LQ);
    cost_minimise(run->bound_cost, &request, 1);
    run->record.iterations = request.iterations;
    run->record.blocks = run->snapshot.blocks = slq_pattern_count(request.pattern);
    if (request.result) {
        run_report(run, request.result);
        run_adopt(run, request.result);
        if (run->options.goal == SLQ_GOAL_GAMMA)
            candidate_assign(&run->paper, request.result);
        if (request.result->solution->result.shortfall > constants.notable_shortfall)
            warn_of_shortfall(run, request.result->solution->result.shortfall);
    }
    candidate_release(request.result);
    return request.ending;
}

static void after_dft_lq(slq_run *run, outcome ending)
{
    if (ending == OUTCOME_SOLVED)
        return;
    if (run->options.goal == SLQ_GOAL_PATTERN) {
        plan_abandon_bound(run, &(dft_lq_result){.ending = ending});
        return;
    }
    run->method_status = worse_status(run->method_status, SLQ_STATUS_STALLED);
    warn_of_denser_topology(run);
}

const plan_entry dft_lq_stage = {dft_lq_name, wants_dft_lq, dft_lq_step, after_dft_lq};

static slq_stage stabilise_name(const slq_run *run)
{
    (void)run;
    return SLQ_STAGE_STABILISE;
}

/* A method can end without a gain that stabilises; its topology may still serve. */
static bool wants_stabilising(const slq_run *run)
{
    const candidate *result = run->context.result;
    if (run->options.goal == SLQ_GOAL_PATTERN)
        return true;
    return run->stage.method != run->method->main && run->method_ran &&
           run->record.stage == run->method->main->stage && (!result || !isfinite(result->cost)) &&
           !plan_searches_h2(run) && (run->options.polish || run->method->family != FAMILY_DIRECT);
}

static outcome stabilise_step(slq_run *run)
{
    run_context *context = &run->context;
    const outcome preparation = cost_prepare(context->cost);
    if (preparation != OUTCOME_SOLVED)
        return preparation;
    trial request = trial_for(context->proposed,
                              run->method_ran ? run->method->main->stage : SLQ_STAGE_STABILISE);
    request.start = context->result;
    request.attempt = ATTEMPT_STABILISED + run->stage.phase++;
    request.accuracy = ACCURACY_SEARCH;
    const outcome ending = cost_minimise(context->cost, &request, 1);
    run->stage.work += request.work;
    if (request.result && request.result->violation > 0.0)
        archive_offer(&run->archive, request.result);
    if (objective_prefers(&context->objective, request.result, context->result)) {
        candidate_assign(&context->result, request.result);
        run_report(run, request.result);
        run_adopt(run, request.result);
    }
    candidate_release(request.result);
    const bool found = context->result && isfinite(context->result->cost);
    const double further =
        fmin(constants.further_trials * context->cost->trial_work, constants.further_work);
    const bool spent = found ? run->stage.work > further
                             : run->stage.phase >= constants.first_starts &&
                                   run->stage.work > constants.hopeless_work;
    if (ending != OUTCOME_RUNNING || (!spent && request.attempt + 1 < context->cost->attempts))
        return ending;
    return found ? OUTCOME_SOLVED : OUTCOME_NOT_FOUND;
}

static void after_stabilising(slq_run *run, outcome ending)
{
    if (ending != OUTCOME_SOLVED && run->archive.count > 0)
        warn_of_denser_topology(run);
}

const plan_entry stabilise_stage = {stabilise_name, wants_stabilising, stabilise_step,
                                    after_stabilising};
