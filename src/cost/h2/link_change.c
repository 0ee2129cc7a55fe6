/* What one block of a design is worth, once the others have been retuned. */
#include <math.h>

#include "analysis/model_loop.h"
#include "analysis/queries.h"
#include "base/error.h"
#include "cost/h2/h2_cost.h"

/* The starts that are not random. */
enum { ATTEMPTS = ATTEMPT_ELSEWHERE + 4 };

static outcome retune(cost_function *cost, const candidate *design, slq_pattern pattern,
                      candidate **result)
{
    outcome ending = cost_prepare(cost);
    for (int attempt = ATTEMPT_STABILISED;
         attempt < ATTEMPTS && ending == OUTCOME_SOLVED && !*result; attempt++) {
        trial request = trial_for(pattern, SLQ_STAGE_POLISH);
        request.start = design;
        request.attempt = attempt;
        if (cost_minimise(cost, &request, 1) != OUTCOME_RUNNING)
            ending = request.ending;
        *result = request.result;
    }
    return ending;
}

static slq_code price_change(const slq_model *model, const lq_problem *problem,
                             const slq_design_data *data, int block, const stop_token *stop,
                             double *h2_cost, slq_error *error)
{
    cost_function *cost = h2_cost_create(problem, 1, stop);
    candidate *design = candidate_create(problem, data->pattern, SLQ_STAGE_LQR, SLQ_OBJECTIVE_H2);
    candidate *result = NULL;
    outcome ending = OUTCOME_NO_MEMORY;
    if (cost && design) {
        problem_controller_from_model(problem, data, design->K);
        design->pattern.on[block] = !design->pattern.on[block];
        ending = retune(cost, design, design->pattern, &result);
    }
    slq_code code = ending == OUTCOME_NO_MEMORY ? error_no_memory(error) : SLQ_OK;
    if (ending == OUTCOME_STOPPED) {
        code = error_set(error, SLQ_ERROR_CANCELLED, "Ask again.", "cancelled");
    } else if (code == SLQ_OK && result) {
        memory_pool pool = {0};
        slq_design_data retuned = *data;
        problem_controller_to_model(problem, result->K, &pool, &retuned);
        const loop_controller controller = controller_of(&retuned);
        code = pool.failed ? error_no_memory(error)
                           : controller_cost(slq_model_get(model), &controller, h2_cost, error);
        pool_release(&pool);
    }
    candidate_release(result);
    candidate_release(design);
    cost_destroy(cost);
    return code;
}

slq_code slq_link_change_cost(const slq_model *model, const slq_design *design, int row, int col,
                              const slq_cancel *cancel, double *cost, slq_error *error)
{
    slq_code code = query_check_block(model, design, row, col, cost, error);
    if (code != SLQ_OK)
        return code;
    *cost = INFINITY;
    const slq_design_data *data = slq_design_get(design);
    const stop_token stop = {.cancel = cancel};
    slq_model *regrouped = NULL;
    lq_problem *problem = NULL;
    code = slq_model_copy(model, &regrouped, error);
    if (code == SLQ_OK)
        code = slq_model_set_layout(regrouped, data->layout, error);
    if (code == SLQ_OK)
        code = slq_model_set_period(regrouped, data->period, error);
    if (code == SLQ_OK)
        code = slq_model_set_order(regrouped, data->order, error);
    if (code == SLQ_OK)
        slq_model_set_allow_drift(regrouped, data->allow_drift);
    if (code == SLQ_OK)
        code = problem_create(regrouped, &stop, &problem, NULL, error);
    if (code == SLQ_OK)
        code = price_change(regrouped, problem, data, row + col * data->pattern.rows, &stop, cost,
                            error);
    problem_destroy(problem);
    slq_model_destroy(regrouped);
    return code;
}
