/* What one link of a design is worth, once the others have been retuned. */
#include <math.h>

#include "analysis/queries.h"
#include "base/error.h"
#include "base/pattern.h"
#include "search/h2/effort.h"
#include "search/h2/workshop.h"

static const tuning closely = {1e-10, INFINITY, 1};

static outcome retune(workshop *shop, slq_pattern pattern, matrix K, double *cost)
{
    tuner *descent = shop->descent;
    const bool near = tuner_start(descent, pattern, K) ||
                      rescue_by_squeezing(&shop->footing.rescue, pattern, K, RESCUE_BRIEF);
    outcome ending = near ? OUTCOME_RUNNING : foothold_find(&shop->footing, pattern, K);
    if (!near && ending != OUTCOME_SOLVED)
        return ending;
    const double ration = descent->effort + effort_for_polish(descent->plant);
    do
        ending = tuner_step(descent, &closely);
    while (ending == OUTCOME_RUNNING && descent->effort < ration);
    *cost = descent->robust ? tuner_worst_vertex(descent, descent->at.K) : descent->at.cost;
    return ending;
}

static slq_code price_change(const lq_problem *task, const slq_design_data *design, int block,
                             const stop_token *stop, double *cost, slq_error *error)
{
    workshop shop;
    workshop_open(&shop, task, stop);
    const slq_pattern pattern = pattern_clone(&shop.pool, design->pattern);
    const matrix K = matrix_new(&shop.pool, design->K.rows, design->K.cols);
    outcome ending = OUTCOME_NO_MEMORY;
    if (!shop.pool.failed) {
        pattern.on[block] = !pattern.on[block];
        matrix_gather(K, design->K, task->input_order, task->state_order);
        problem_gain_to_balanced(task, K);
        ending = retune(&shop, pattern, K, cost);
    }
    workshop_release(&shop);
    if (ending == OUTCOME_STOPPED)
        return error_set(error, SLQ_ERROR_CANCELLED, "Ask again.", "cancelled");
    return ending == OUTCOME_NO_MEMORY ? error_no_memory(error) : SLQ_OK;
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
    lq_problem *task = NULL;
    code = slq_model_copy(model, &regrouped, error);
    if (code == SLQ_OK)
        code = slq_model_set_layout(regrouped, data->layout, error);
    if (code == SLQ_OK)
        code = problem_create(regrouped, &stop, &task, NULL, error);
    if (code == SLQ_OK)
        code = price_change(task, data, row + col * data->pattern.rows, &stop, cost, error);
    problem_destroy(task);
    slq_model_destroy(regrouped);
    return code;
}
