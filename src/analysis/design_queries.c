/* The public questions about a model and a design. */
#include <stdlib.h>

#include "analysis/outage.h"
#include "analysis/queries.h"
#include "analysis/robustness.h"
#include "analysis/verifier.h"
#include "base/error.h"
#include "result/design.h"

typedef struct {
    slq_robustness figures; /* first, so that its address is that of the whole */
    memory_pool pool;
} owned_robustness;

typedef struct {
    const slq_model *model; /* of the design's kind */
    slq_model *copy;        /* that model, where it had to be made */
    loop_controller controller;
} design_query;

/* Call query_end in any case. */
static slq_code query_begin(design_query *query, const slq_model *model, const slq_design *design,
                            slq_error *error)
{
    *query = (design_query){.model = model};
    if (!model || !design)
        return query_wrong_call(error, "a model and a design are needed");
    slq_code code = model_take_kind_of(&query->model, design, &query->copy, error);
    if (code != SLQ_OK)
        return code;
    design_verifier verifier = {.model = slq_model_get(query->model),
                                .design = slq_design_get(design)};
    query->controller = controller_of(verifier.design);
    if (!verify_fit(&verifier))
        code = verifier.pool.failed
                   ? error_no_memory(error)
                   : query_wrong_call(error, slq_notes_get(verifier.faults, 0)->cause);
    slq_notes_destroy(verifier.faults);
    return code;
}

static slq_code query_end(const design_query *query, slq_code code)
{
    slq_model_destroy(query->copy);
    return code;
}

static slq_code check_block(const slq_design *design, int row, int col, const double *cost,
                            slq_error *error)
{
    const slq_pattern pattern = slq_design_get(design)->pattern;
    if (!cost)
        return query_wrong_call(error, "a place for the cost is needed");
    if (row < 0 || row >= pattern.rows || col < 0 || col >= pattern.cols)
        return query_wrong_call(error, "the design has no such block");
    return SLQ_OK;
}

slq_code query_check_block(const slq_model *model, const slq_design *design, int row, int col,
                           const double *cost, slq_error *error)
{
    design_query query;
    const slq_code code = query_begin(&query, model, design, error);
    return query_end(&query, code == SLQ_OK ? check_block(design, row, col, cost, error) : code);
}

slq_code slq_design_cost(const slq_model *model, const slq_design *design, double *cost,
                         slq_error *error)
{
    if (!cost)
        return query_wrong_call(error, "a place for the cost is needed");
    design_query query;
    slq_code code = query_begin(&query, model, design, error);
    if (code == SLQ_OK)
        code = controller_cost(slq_model_get(query.model), &query.controller, cost, error);
    return query_end(&query, code);
}

int slq_design_loop_states(const slq_model *model, const slq_design *design)
{
    const loop_controller controller = controller_of(slq_design_get(design));
    return loop_states(slq_model_get(model), &controller);
}

slq_code slq_design_poles(const slq_model *model, const slq_design *design, int vertex,
                          slq_matrix poles, slq_error *error)
{
    design_query query;
    slq_code code = query_begin(&query, model, design, error);
    if (code == SLQ_OK)
        code = query_poles(query.model, &query.controller, vertex, poles, error);
    return query_end(&query, code);
}

slq_code slq_design_modes(const slq_model *model, const slq_design *design, int vertex,
                          slq_matrix poles, slq_matrix shares, slq_error *error)
{
    design_query query;
    slq_code code = query_begin(&query, model, design, error);
    if (code == SLQ_OK)
        code = query_modes(query.model, &query.controller, vertex, poles, shares, error);
    return query_end(&query, code);
}

slq_code slq_design_response(const slq_model *model, const slq_design *design,
                             slq_experiment experiment, slq_matrix states, slq_matrix inputs,
                             slq_error *error)
{
    design_query query;
    slq_code code = query_begin(&query, model, design, error);
    if (code == SLQ_OK)
        code = query_response(query.model, &query.controller, experiment, states, inputs, error);
    return query_end(&query, code);
}

slq_code slq_design_impulse_response(const slq_model *model, const slq_design *design, int vertex,
                                     int disturbance, double horizon, slq_matrix states,
                                     slq_error *error)
{
    return slq_design_response(model, design,
                               (slq_experiment){vertex, SLQ_IMPULSE, disturbance, horizon}, states,
                               (matrix){0}, error);
}

slq_code slq_design_sensitivity(const slq_model *model, const slq_design *design, int vertex,
                                const double *frequencies, slq_matrix magnitudes, slq_error *error)
{
    design_query query;
    slq_code code = query_begin(&query, model, design, error);
    if (code == SLQ_OK)
        code = query_sensitivity(query.model, &query.controller, vertex, frequencies, magnitudes,
                                 error);
    return query_end(&query, code);
}

static slq_code cost_without_block(const design_query *query, int row, int col, double *cost,
                                   slq_error *error)
{
    memory_pool pool = {0};
    const loop_controller cut = controller_clone(&pool, &query->controller);
    if (!pool.failed)
        link_cut(&query->controller, row, col, &cut);
    const slq_code code = pool.failed
                              ? error_no_memory(error)
                              : controller_cost(slq_model_get(query->model), &cut, cost, error);
    pool_release(&pool);
    return code;
}

slq_code slq_link_failure_cost(const slq_model *model, const slq_design *design, int row, int col,
                               double *cost, slq_error *error)
{
    design_query query;
    slq_code code = query_begin(&query, model, design, error);
    if (code == SLQ_OK)
        code = check_block(design, row, col, cost, error);
    if (code == SLQ_OK)
        code = cost_without_block(&query, row, col, cost, error);
    return query_end(&query, code);
}

static slq_code find_robustness(const design_query *query, const slq_design_data *design,
                                const slq_cancel *cancel, slq_robustness **robustness,
                                slq_error *error)
{
    owned_robustness *owned = calloc(1, sizeof *owned);
    if (!owned)
        return error_no_memory(error);
    const slq_model_data *model = slq_model_get(query->model);
    const unsigned asked =
        robustness_parts(&design->robustness) | robustness_parts_required(&design->require);
    const robustness_request request = {
        .parts = has_all_figures(model, design) ? PART_ALL
                                                : PART_POLES | PART_FREQUENCY | PART_PERIOD | asked,
        .controller = query->controller,
        .pattern = design->pattern,
        .stop = &(stop_token){.cancel = cancel}};
    const slq_code code = robustness_compute(model, &request, &owned->pool, &owned->figures, error);
    if (code == SLQ_OK)
        *robustness = &owned->figures;
    else
        slq_robustness_destroy(&owned->figures);
    return code;
}

slq_code slq_design_robustness(const slq_model *model, const slq_design *design,
                               const slq_cancel *cancel, slq_robustness **robustness,
                               slq_error *error)
{
    if (!robustness)
        return query_wrong_call(error, "a place for the figures is needed");
    *robustness = NULL;
    design_query query;
    slq_code code = query_begin(&query, model, design, error);
    if (code == SLQ_OK)
        code = find_robustness(&query, slq_design_get(design), cancel, robustness, error);
    return query_end(&query, code);
}

slq_code slq_design_input_margins(const slq_model *model, const slq_design *design, int vertex,
                                  const slq_cancel *cancel, slq_robustness *margins,
                                  slq_error *error)
{
    if (!margins)
        return query_wrong_call(error, "a place for the figures is needed");
    design_query query;
    slq_code code = query_begin(&query, model, design, error);
    if (code == SLQ_OK && (vertex < 0 || vertex >= slq_model_get(model)->vertices))
        code = query_wrong_call(error, "the model has no such vertex");
    if (code == SLQ_OK)
        code = robustness_of_inputs(slq_model_get(query.model), &query.controller, vertex,
                                    &(stop_token){.cancel = cancel}, margins, error);
    return query_end(&query, code);
}

void slq_robustness_destroy(slq_robustness *robustness)
{
    owned_robustness *owned = (owned_robustness *)robustness;
    if (owned)
        pool_release(&owned->pool);
    free(owned);
}
