/* From a solver's candidate to a design in the model's terms. None leaves here unverified. */
#include <math.h>
#include <string.h>

#include "analysis/model_loop.h"
#include "analysis/robustness.h"
#include "analysis/verify.h"
#include "base/error.h"
#include "base/pattern.h"
#include "cost/bound/bound_cost.h"
#include "cost/h2/outage_certificate.h"
#include "design/run.h"
#include "result/design.h"

/* On an ill-conditioned loop a solver's cost is less accurate than verification's, which then takes
 * its place. A candidate that was out by more than this share has won its rank unfairly. */
static const double cost_accuracy = 1e-2;

static matrix gain_for_model(memory_pool *pool, const lq_problem *problem, matrix K)
{
    const matrix result = matrix_new(pool, K.rows, K.cols);
    if (result.data)
        problem_gain_to_model(problem, K, result);
    return result;
}

static matrix covariance_for_model(memory_pool *pool, const lq_problem *problem, matrix X)
{
    const matrix result = matrix_new(pool, X.rows, X.cols);
    if (result.data)
        problem_covariance_to_model(problem, X, result);
    return result;
}

static void add_relaxation(const slq_run *run, const candidate *relaxed, memory_pool *pool,
                           slq_design_data *data)
{
    const lq_problem *problem = run->context.problem;
    const matrix K = plant_gain_new(pool, &problem->balanced);
    const matrix X = matrix_new(pool, problem->balanced.n, problem->balanced.n);
    if (pool->failed ||
        !relaxation_gain(run->solver->relaxation, &relaxed->solution->result, K, X)) {
        pool->failed = true;
        return;
    }
    data->bound = relaxed->bound;
    data->relaxation_K = gain_for_model(pool, problem, K);
    data->relaxation_W1 = covariance_for_model(pool, problem, X);
}

static slq_design_data describe_controller(const slq_run *run, const candidate *subject,
                                           memory_pool *pool)
{
    const lq_problem *problem = run->context.problem;
    const slq_model_data *model = slq_model_get(run->solver->model);
    slq_design_data data = design_data_blank();
    design_data_set_kind(&data, model);
    data.model_name = model->name;
    data.model_fingerprint = model->fingerprint;
    data.layout = model->layout;
    data.objective = subject->objective;
    data.found_by = slq_stage_name(subject->found_by);
    data.require = model->require;
    data.pattern = subject->pattern;
    data.blocks = subject->blocks;
    data.link_cost = subject->link_cost;
    problem_controller_to_model(problem, subject->K, pool, &data);
    data.h2_cost = subject->h2_cost;
    data.lqr_cost = problem->lqr_cost;
    if (problem->balanced.vertices > 1) {
        data.guarantee_cost = subject->cost;
        data.guarantee_covers = subject->X.data ? SLQ_COVERS_POLYTOPE : SLQ_COVERS_VERTICES;
    }
    if (subject->X.data)
        data.guarantee_X = covariance_for_model(pool, problem, subject->X);
    return data;
}

static slq_design_data describe(const slq_run *run, const candidate *subject,
                                const candidate *relaxed, memory_pool *pool)
{
    const lq_problem *problem = run->context.problem;
    slq_design_data data = describe_controller(run, subject, pool);
    if (relaxed)
        add_relaxation(run, relaxed, pool, &data);
    if (!isnan(problem->require.max_outage_loss) && run->outcome != SLQ_RUNNING) {
        const matrix X = matrix_new(pool, problem->balanced.n, problem->balanced.n);
        if (X.data && outage_certificate_find(problem, subject, &run->stop, X) == OUTCOME_SOLVED)
            data.outage_X = covariance_for_model(pool, problem, X);
    }
    return data;
}

static slq_design *verified(slq_run *run, const slq_design_data *data)
{
    slq_design *design = NULL;
    slq_notes *faults = NULL;
    slq_code code = design_create(data, NULL, &design, NULL);
    if (code == SLQ_OK)
        code = verify_design(run->solver->model, design, run->solver->lqr.cost, &faults, NULL);
    run->out_of_memory |= code == SLQ_ERROR_MEMORY;
    if (slq_notes_count(faults) > 0)
        run->rejection = *slq_notes_get(faults, 0);
    if (code != SLQ_OK || slq_notes_count(faults) > 0) {
        slq_design_destroy(design);
        design = NULL;
    }
    slq_notes_destroy(faults);
    return design;
}

slq_design *describe_verified(slq_run *run, const candidate *subject, const candidate *relaxed)
{
    memory_pool pool = {0};
    slq_design_data data = describe(run, subject, subject->solution ? subject : relaxed, &pool);
    run->out_of_memory |= pool.failed;
    slq_design *design = pool.failed ? NULL : verified(run, &data);
    if (!design && data.outage_X.data) {
        data.outage_X = (matrix){0};
        design = verified(run, &data);
    }
    if (!design && !run->out_of_memory) {
        const loop_controller controller = controller_of(&data);
        run->out_of_memory = controller_cost(slq_model_get(run->solver->model), &controller,
                                             &data.h2_cost, NULL) != SLQ_OK;
        if (data.h2_cost != subject->h2_cost &&
            fabs(data.h2_cost - subject->h2_cost) <=
                cost_accuracy * data.h2_cost + run->context.problem->negligible_cost)
            design = verified(run, &data);
    }
    pool_release(&pool);
    return design;
}

bool describe_floor_holds(slq_run *run, const candidate *subject)
{
    memory_pool pool = {0};
    const slq_design_data data = describe_controller(run, subject, &pool);
    const loop_controller controller = controller_of(&data);
    bool holds = true;
    run->out_of_memory |= pool.failed || robustness_floor_holds(run->solver->model, &controller,
                                                                &holds, NULL) != SLQ_OK;
    pool_release(&pool);
    return holds;
}

/* The method has the credit for its own topology, even where a search met that again. On the bound,
 * it also lends its name to the refinement that follows it, and `found_by` tells the two apart. */
static void give_credit(const slq_run *run, slq_design_data *data)
{
    const slq_stage method_stage_name = run->method->main->stage;
    const bool is_methods = run->method_ran && run->context.result &&
                            pattern_equal(data->pattern, run->context.result->pattern);
    if (is_methods)
        data->found_by = slq_stage_name(method_stage_name);
    const bool from_method = strcmp(data->found_by, slq_stage_name(method_stage_name)) == 0;
    const bool from_bound = data->objective == SLQ_OBJECTIVE_BOUND;
    data->method = from_method || (from_bound && run->method_ran) ? run->method->name
                   : from_bound                                   ? "dft-lq"
                                                                  : "h2-search";
    const bool search_decided = run->searched_h2 && (seeks_curve(run) || !from_method);
    data->status = search_decided ? SLQ_STATUS_CONVERGED : run->method_status;
    const bool tuned =
        run->searched_h2 || (run->options.goal == SLQ_GOAL_PATTERN && run->options.polish);
    if (run->options.objective == SLQ_OBJECTIVE_H2 && tuned)
        data->objective = SLQ_OBJECTIVE_H2;
}

slq_code describe_finish(const slq_run *run, slq_design_data *data, slq_design **design,
                         slq_error *error)
{
    memory_pool pool = {0};
    slq_code code = run->outcome == SLQ_RUNNING
                        ? SLQ_OK
                        : design_add_robustness(data, &run->solver->lqr, NULL, &pool, error);
    if (code == SLQ_OK)
        code = design_create(data, run->records, design, error);
    pool_release(&pool);
    return code;
}

slq_code describe_run(const slq_run *run, const slq_design *source, slq_design **design,
                      slq_error *error)
{
    slq_design_data data = *slq_design_get(source);
    give_credit(run, &data);
    if (run->outcome == SLQ_RUNNING)
        data.status = SLQ_STATUS_INTERRUPTED;
    else if (run->cut_short != SLQ_STATUS_CONVERGED)
        data.status = run->cut_short;
    data.stage_count = run->record_count;
    if (run->options.goal == SLQ_GOAL_GAMMA)
        data.gamma = run->context.objective.gamma;
    const double value = data.bound + data.gamma * data.link_cost;
    if (!isnan(run->lower_bound) && !isnan(value)) {
        data.lower_bound = fmin(run->lower_bound, value);
        data.gap = (value - data.lower_bound) / value;
    }
    return describe_finish(run, &data, design, error);
}
