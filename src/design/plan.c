/* Which stages a run takes. Each entry of the table also says when it is wanted, as when an option
 * leaves it out, and what follows where it fails. */
#include <math.h>
#include <stdio.h>

#include "base/error.h"
#include "base/work.h"
#include "cost/bound/bound_cost.h"
#include "cost/bound/interior.h"
#include "design/run.h"

typedef enum { FOR_PATTERN, FOR_GAMMA, FOR_CURVE, GOAL_KINDS } goal_kind;
typedef enum { ON_BOUND, ON_TRUE_COST, ROUTES } route;

static const plan_entry *const plans[GOAL_KINDS][ROUTES][10] = {
    [FOR_PATTERN][ON_BOUND] = {&dft_lq_stage, &polish_stage},
    [FOR_PATTERN][ON_TRUE_COST] = {&lower_order_stage, &stabilise_stage, &polish_stage},
    [FOR_GAMMA][ON_BOUND] = {&full_stage, &warm_start_stage, &method_stage, &dft_lq_stage,
                             &refine_stage, &certify_stage, &h2_search_stage, &polish_stage,
                             &next_round},
    [FOR_GAMMA][ON_TRUE_COST] = {&lower_order_stage, &warm_start_stage, &method_stage,
                                 &stabilise_stage, &h2_search_stage, &polish_stage, &next_round},
    [FOR_CURVE][ON_BOUND] = {&full_stage, &warm_start_stage, &method_stage, &dft_lq_stage,
                             &polish_stage, &next_round, &sweep_stage, &h2_search_stage,
                             &polish_curve_stage},
    [FOR_CURVE][ON_TRUE_COST] = {&lower_order_stage, &warm_start_stage, &method_stage,
                                 &stabilise_stage, &polish_stage, &next_round, &h2_search_stage,
                                 &polish_curve_stage},
};

/* Where a search on the true cost follows, the bound is too dear once its stages take this
 * long. A curve has less use for it than a gamma, whose run shows the paper's own design. */
static const struct {
    double for_gamma, for_curve;
    double iterations; /* of a typical solve */
    /* The stages take as long as so many full solves. With fewer disturbances than states the
     * inequality has little interior, and each prox needs the interior-point method too. */
    double solves, singular_solves;
} dear_bound = {5.0 * WORK_SECOND, 0.075 * WORK_SECOND, 15.0, 2.5, 7.0};

static const plan_entry *const end_of_plan[] = {NULL};

static bool may_use_h2(const slq_run *run)
{
    return run->options.objective != SLQ_OBJECTIVE_BOUND && !run->options.certify;
}

bool plan_searches_h2(const slq_run *run)
{
    const slq_options *options = &run->options;
    const bool chosen = options->method != SLQ_METHOD_AUTOMATIC;
    const bool asked = options->objective == SLQ_OBJECTIVE_H2 ||
                       (!on_bound(run) && run->method->family != FAMILY_DIRECT);
    if (!may_use_h2(run) || options->goal == SLQ_GOAL_PATTERN)
        return false;
    if (!seeks_curve(run))
        return asked && options->refine && (options->polish || !chosen) &&
               !run->method->prices_norms;
    if (asked && !chosen)
        return true;
    return options->refine && options->polish && (asked || !chosen || !on_bound(run));
}

static void take_route(slq_run *run, route way)
{
    const goal_kind goal = seeks_curve(run)                      ? FOR_CURVE
                           : run->options.goal == SLQ_GOAL_GAMMA ? FOR_GAMMA
                                                                 : FOR_PATTERN;
    run->plan = plans[goal][way];
    run->context.relaxation = way == ON_BOUND ? run_relaxation(run) : NULL;
    if (on_bound(run))
        run->bound_cost = bound_cost_create(run->context.relaxation, run->threads, &run->stop);
    run->context.cost = way == ON_BOUND ? run->bound_cost : run_h2_cost(run);
    run->out_of_memory |= !run->context.cost;
    run->context.objective.cost = way == ON_BOUND ? SLQ_OBJECTIVE_BOUND : SLQ_OBJECTIVE_H2;
    const bool by_bound = way == ON_BOUND && goal != FOR_CURVE && !plan_searches_h2(run);
    run->archive.objective.cost = by_bound ? SLQ_OBJECTIVE_BOUND : SLQ_OBJECTIVE_H2;
    run->preview.objective = run->archive.objective;
    if (way == ON_TRUE_COST && !run->out_of_memory) {
        run->snapshot.cost = SLQ_OBJECTIVE_H2;
        run->records_before_rounds = run->record_count;
        run_settle_gamma(run);
    }
}

static void remark_on_true_cost(slq_run *run, const char *reason)
{
    slq_error note;
    error_set(&note, SLQ_OK, "", "%s, so %s on the true cost", reason,
              run->options.goal == SLQ_GOAL_PATTERN ? "the gain is tuned" : "PSGD and DR run");
    run->out_of_memory |= !notes_add_remark(&run->notes, &note);
}

/* A price per unit of norm says nothing about the price of a block. */
static void replace_method(slq_run *run, slq_error reason)
{
    const bool new_gamma = run->method->prices_norms && !run->gamma_automatic;
    error_advise(&reason, "%s needs it, so PSGD and DR run on the true cost instead%s.",
                 run->method->name, new_gamma ? ", with an automatic price for each block" : "");
    run_warn(run, &reason);
    run->gamma_automatic |= new_gamma;
    run->options.method = SLQ_METHOD_AUTOMATIC;
    run->options.eta = run->options.xi = run->options.tolerance = NAN;
    run->options.max_iterations = 0;
    run->method = method_entry_of(SLQ_METHOD_AUTOMATIC);
}

void plan_abandon_bound(slq_run *run, const dft_lq_result *result)
{
    const slq_error reason = explain_relaxation(run, result);
    run->bound_is_useless = true;
    candidate_assign(&run->incumbent, NULL);
    if (!may_use_h2(run)) {
        run->plan = end_of_plan;
        run->failure = reason;
        if (run->options.certify)
            error_advise(&run->failure, "%s With h2, do not certify.", reason.advice);
        run->outcome =
            result && result->ending == OUTCOME_INFEASIBLE ? SLQ_INFEASIBLE : SLQ_NOT_FOUND;
        return;
    }
    if (run->method->needs_bound && run->options.goal != SLQ_GOAL_PATTERN)
        replace_method(run, reason);
    else
        remark_on_true_cost(run, run->options.goal == SLQ_GOAL_PATTERN
                                     ? "the relaxation gives no bound for this pattern"
                                     : "the relaxation gives no useful bound for this partition");
    take_route(run, ON_TRUE_COST);
}

/* A polytope's true cost is dearer than its bound. */
static bool bound_is_too_dear(const slq_run *run)
{
    const lq_problem *problem = run->solver->problem;
    const bool by_default = seeks_curve(run) && run->options.objective == SLQ_OBJECTIVE_AUTOMATIC &&
                            run->options.refine && run->options.polish;
    if ((run->options.objective != SLQ_OBJECTIVE_H2 && !by_default) ||
        run->options.method != SLQ_METHOD_AUTOMATIC || problem->balanced.vertices > 1)
        return false;
    const bool is_singular = slq_model_get(run->solver->model)->B1.cols < problem->natural.n;
    const double solves =
        is_singular && !seeks_curve(run) ? dear_bound.singular_solves : dear_bound.solves;
    return solves * dear_bound.iterations *
               interior_iteration_work(&problem->balanced, problem->allowed) >
           (seeks_curve(run) ? dear_bound.for_curve : dear_bound.for_gamma);
}

void plan_begin(slq_run *run)
{
    const lq_problem *problem = run->solver->problem;
    const slq_options *options = &run->options;
    const bool on_pattern = options->goal == SLQ_GOAL_PATTERN;
    const char *obstacle = relaxation_obstacle(slq_model_get(run->solver->model));
    if (obstacle) {
        char reason[96];
        snprintf(reason, sizeof reason, "the relaxation gives no bound for %s", obstacle);
        run->bound_is_useless = true;
        if (options->objective != SLQ_OBJECTIVE_H2 && run->method->family != FAMILY_DIRECT)
            remark_on_true_cost(run, reason);
        take_route(run, ON_TRUE_COST);
    } else if (options->no_relaxation || slq_requirements_any(&problem->require) ||
               (!on_pattern && run->method->family == FAMILY_DIRECT) ||
               (on_pattern && options->objective == SLQ_OBJECTIVE_H2 &&
                problem->balanced.vertices == 1)) {
        take_route(run, ON_TRUE_COST);
    } else if (!on_pattern && bound_is_too_dear(run)) {
        run->bound_is_useless = !seeks_curve(run);
        if (!seeks_curve(run))
            remark_on_true_cost(run, "the relaxation would take long for a plant of this size");
        take_route(run, ON_TRUE_COST);
    } else if (relaxation_too_large(problem) ||
               (may_use_h2(run) && !on_pattern &&
                relaxation_lacks_interior(problem, problem->allowed))) {
        plan_abandon_bound(run, NULL);
    } else {
        take_route(run, ON_BOUND);
    }
}

bool plan_find_stage(slq_run *run)
{
    while (*run->plan && !run->out_of_memory) {
        const plan_entry *entry = *run->plan;
        const bool wanted = entry->wanted(run);
        if (wanted && entry->step)
            return true;
        run->plan++;
        if (wanted)
            entry->after(run, OUTCOME_SOLVED);
    }
    return false;
}

void plan_repeat_round(slq_run *run)
{
    do
        run->plan--;
    while (*run->plan != &warm_start_stage);
}

void plan_wrap_up(slq_run *run, bool polishing)
{
    static const plan_entry *const polish_only[] = {&polish_curve_stage, NULL};
    run->plan = polishing && run->options.polish ? polish_only : end_of_plan;
}

int slq_run_plan(const slq_run *run, slq_stage *stages, int capacity)
{
    int count = 0;
    if (run->outcome != SLQ_RUNNING)
        return 0;
    if (!run->plan && capacity > 0)
        stages[count++] = SLQ_STAGE_LQR;
    for (const plan_entry *const *next = run->plan; next && *next && count < capacity; next++)
        if ((*next)->step && ((next == run->plan && run->stage_open) || (*next)->wanted(run)))
            stages[count++] = (*next)->name(run);
    return count;
}
