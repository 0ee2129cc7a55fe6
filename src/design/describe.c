/* From a solver's candidate to a design in the model's terms. None leaves here unverified. */
#include <math.h>

#include "analysis/verify.h"
#include "base/error.h"
#include "base/pattern.h"
#include "design/run.h"
#include "result/design.h"

static const double search_accuracy = 1e-2;
/* For a bound that the search itself did not need: a few seconds. */
static const double most_extra_work = 1e11;

static const char *method_of(const slq_run *run, const candidate *subject)
{
    const bool on_bound = subject->origin == SLQ_OBJECTIVE_BOUND;
    if (run->method_ran && (on_bound || run->given.method != SLQ_METHOD_AUTOMATIC))
        return run->method->name;
    return on_bound ? "dft-lq" : "h2-search";
}

static matrix gain_for_model(memory_pool *pool, const lq_problem *task, matrix K)
{
    const matrix result = matrix_new(pool, K.rows, K.cols);
    if (result.data)
        problem_gain_to_model(task, K, result);
    return result;
}

static matrix covariance_for_model(memory_pool *pool, const lq_problem *task, matrix X)
{
    const matrix result = matrix_new(pool, X.rows, X.cols);
    if (result.data)
        problem_covariance_to_model(task, X, result);
    return result;
}

bool bound_is_worth_solving(const slq_run *run, slq_pattern pattern)
{
    return relaxation_work(run->work.convex, pattern) <= most_extra_work;
}

/* Only the last step of a run waits for an optimum that is not yet known. */
static void add_relaxation(const slq_run *run, const dft_lq_result *answer, memory_pool *pool,
                           slq_design_data *data)
{
    const job *work = &run->work;
    const lq_plant *plant = &work->task->balanced;
    dft_lq_result other = dft_lq_result_new(pool, work->task);
    const matrix K = matrix_new(pool, plant->m, plant->n);
    const matrix X = matrix_new(pool, plant->n, plant->n);
    if (pool->failed)
        return;
    if (answer->ending != OUTCOME_SOLVED || !pattern_equal(answer->pattern, data->pattern)) {
        const stop_token no_time = {.deadline = 1e-9};
        pattern_copy(other.pattern, data->pattern);
        dft_lq_request request = dft_lq_request_for(other.pattern);
        request.wants_reduced_costs = false;
        const bool waiting = run->outcome == SLQ_RUNNING && run->ahead.count == 0 && !run->active &&
                             bound_is_worth_solving(run, other.pattern);
        relaxation_solve(work->convex, &request, &other, 1, work->options.threads,
                         waiting ? work->stop : &no_time);
        answer = &other;
    }
    if (answer->ending != OUTCOME_SOLVED)
        return;
    pool->failed = !relaxation_gain(work->convex, answer, K, X);
    data->bound = answer->bound;
    data->relaxation_K = gain_for_model(pool, work->task, K);
    data->relaxation_W1 = covariance_for_model(pool, work->task, X);
}

static slq_code describe(const slq_run *run, const candidate *subject, const dft_lq_result *known,
                         memory_pool *pool, slq_design_data *data)
{
    const lq_problem *task = run->work.task;
    const slq_model_data *model = slq_model_get(run->solver->model);
    *data = design_data_blank();
    data->model_name = model->name;
    data->model_fingerprint = model->fingerprint;
    data->layout = model->layout;
    data->method = method_of(run, subject);
    data->objective = run->given.objective == SLQ_OBJECTIVE_H2 ? SLQ_OBJECTIVE_H2 : subject->origin;
    data->pattern = subject->pattern;
    data->blocks = slq_pattern_count(subject->pattern);
    data->link_cost = problem_link_cost(task, subject->pattern);
    data->K = gain_for_model(pool, task, subject->K);
    data->h2_cost = subject->cost;
    data->lqr_cost = task->lqr_cost;
    if (subject->X.data) {
        data->guarantee_cost = subject->cost;
        data->guarantee_X = covariance_for_model(pool, task, subject->X);
    }
    if (run->work.convex)
        add_relaxation(run, known, pool, data);
    if (pool->failed)
        return SLQ_ERROR_MEMORY;
    return subject->X.data || isnan(subject->cost)
               ? slq_h2_cost(run->solver->model, data->K, &data->h2_cost, NULL)
               : SLQ_OK;
}

static slq_design *verified_as_claimed(slq_run *run, const candidate *subject,
                                       const dft_lq_result *known)
{
    memory_pool pool = {0};
    slq_design_data data;
    slq_design *design = NULL;
    slq_notes *faults = NULL;
    slq_code code = describe(run, subject, known, &pool, &data);
    if (code == SLQ_OK)
        code = design_create(&data, NULL, &design, NULL);
    if (code == SLQ_OK)
        code = verify_design(run->solver->model, design, run->lqr.cost, &faults, NULL);
    run->out_of_memory = run->out_of_memory || code == SLQ_ERROR_MEMORY;
    if (slq_notes_count(faults) > 0)
        run->rejection = *slq_notes_get(faults, 0);
    if (code != SLQ_OK || slq_notes_count(faults) > 0) {
        slq_design_destroy(design);
        design = NULL;
    }
    slq_notes_destroy(faults);
    pool_release(&pool);
    return design;
}

/* On an ill-conditioned loop a search's cost is less
 * accurate than verification's, which then takes its place. */
slq_design *describe_verified(slq_run *run, const candidate *subject, const dft_lq_result *known)
{
    slq_design *design = verified_as_claimed(run, subject, known);
    if (design || subject->X.data || isnan(subject->cost))
        return design;
    candidate unpriced = *subject;
    unpriced.cost = NAN;
    design = verified_as_claimed(run, &unpriced, known);
    if (!design || fabs(slq_design_true_cost(design) / subject->cost - 1.0) <= search_accuracy)
        return design;
    slq_design_destroy(design);
    return NULL;
}
