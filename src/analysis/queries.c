/* The public questions about a model and a gain. */
#include <math.h>
#include <stdlib.h>

#include "analysis/model_loop.h"
#include "analysis/outage.h"
#include "analysis/queries.h"
#include "analysis/robustness.h"
#include "analysis/schur_loop.h"
#include "base/error.h"
#include "linalg/exponential.h"
#include "problem/diagnosis.h"

typedef struct {
    slq_diagnosis verdict; /* first, so that its address is that of the whole */
    slq_notes *faults, *warnings;
} owned_diagnosis;

typedef struct {
    slq_robustness figures; /* likewise */
    memory_pool pool;
} owned_robustness;

static slq_code wrong_call(slq_error *error, const char *cause)
{
    error_set(error, SLQ_ERROR_ARGUMENT, "See sparselq/analysis.h.", "%s", cause);
    return SLQ_ERROR_ARGUMENT;
}

static bool has_shape(matrix given, int rows, int cols)
{
    return given.data && given.rows == rows && given.cols == cols && given.stride >= rows;
}

/* K may be absent. */
static slq_code check_loop(const slq_model *model, int vertex, matrix K, slq_error *error)
{
    if (!model)
        return wrong_call(error, "there is no model");
    const slq_model_data *data = slq_model_get(model);
    if (vertex < 0 || vertex >= data->vertices)
        return wrong_call(error, "the model has no such vertex");
    if (K.data && !has_shape(K, data->inputs, data->states))
        return wrong_call(error, "K must have a row for each input and a column for each state");
    return SLQ_OK;
}

slq_code query_check_block(const slq_model *model, const slq_design *design, int row, int col,
                           const double *cost, slq_error *error)
{
    if (!design || !cost)
        return wrong_call(error, "a design and a place for the cost are needed");
    const slq_design_data *data = slq_design_get(design);
    if (!data->K.data || row < 0 || row >= data->pattern.rows || col < 0 ||
        col >= data->pattern.cols)
        return wrong_call(error, "the design has no such block");
    return check_loop(model, 0, data->K, error);
}

slq_code slq_diagnose(const slq_model *model, slq_diagnosis **summary, slq_error *error)
{
    if (!model || !summary)
        return wrong_call(error, "a model and a place for the diagnosis are needed");
    *summary = NULL;
    owned_diagnosis *owned = malloc(sizeof *owned);
    if (!owned)
        return error_no_memory(error);
    plant_diagnosis diagnosis;
    const slq_code code = diagnosis_run(&diagnosis, model, EVERY_VERTEX, NULL, error);
    if (code == SLQ_OK) {
        *owned = (owned_diagnosis){diagnosis.verdict, diagnosis.faults, diagnosis.warnings};
        owned->verdict.faults = owned->faults;
        owned->verdict.warnings = owned->warnings;
        diagnosis.faults = diagnosis.warnings = NULL;
        *summary = &owned->verdict;
    } else {
        free(owned);
    }
    diagnosis_release(&diagnosis);
    return code;
}

void slq_diagnosis_destroy(slq_diagnosis *summary)
{
    owned_diagnosis *owned = (owned_diagnosis *)summary;
    if (!owned)
        return;
    slq_notes_destroy(owned->faults);
    slq_notes_destroy(owned->warnings);
    free(owned);
}

slq_code slq_lqr(const slq_model *model, int vertex, slq_matrix K, double *cost, slq_error *error)
{
    slq_code code = check_loop(model, vertex, K, error);
    if (code != SLQ_OK)
        return code;
    plant_diagnosis diagnosis;
    code = diagnosis_require(&diagnosis, model, vertex, NULL, error);
    if (code == SLQ_OK && K.data) {
        matrix_copy(K, diagnosis.gain);
        matrix_rescale(K, diagnosis.neutral.input_scale, 1, diagnosis.neutral.state_scale, -1);
    }
    if (code == SLQ_OK && cost)
        *cost = diagnosis.verdict.lqr_cost;
    diagnosis_release(&diagnosis);
    return code;
}

slq_code slq_h2_cost(const slq_model *model, slq_matrix K, double *cost, slq_error *error)
{
    slq_code code =
        cost ? check_loop(model, 0, K, error) : wrong_call(error, "a place for the cost is needed");
    if (code != SLQ_OK)
        return code;
    memory_pool pool = {0};
    model_loop loop = model_loop_new(&pool, slq_model_get(model), LOOP_NEUTRAL_UNITS);
    cost_certifier certifier = cost_certifier_new(&pool, loop.n, loop.m);
    if (pool.failed)
        code = error_no_memory(error);
    else
        *cost = model_loop_worst_cost(&loop, &certifier, K).value;
    pool_release(&pool);
    return code;
}

slq_code slq_poles(const slq_model *model, int vertex, slq_matrix K, slq_matrix poles,
                   slq_error *error)
{
    slq_code code = check_loop(model, vertex, K, error);
    if (code != SLQ_OK)
        return code;
    const int n = slq_model_get(model)->states;
    if (!has_shape(poles, n, 2))
        return wrong_call(error, "the poles need a row for each state, and two columns");
    memory_pool pool = {0};
    model_loop loop = model_loop_new(&pool, slq_model_get(model), LOOP_MODEL_UNITS);
    const schur_form form = schur_new(&pool, n);
    if (pool.failed) {
        code = error_no_memory(error);
    } else {
        model_loop_close(&loop, vertex, K);
        matrix_copy(form.T, loop.F);
        if (!schur_eigenvalues(&form))
            code = error_set(error, SLQ_ERROR_NO_RESULT, "Check that the gain is finite.",
                             "the poles cannot be computed");
        matrix_copy(matrix_block(poles, 0, 0, n, 1), matrix_view(form.real, n, 1));
        matrix_copy(matrix_block(poles, 0, 1, n, 1), matrix_view(form.imaginary, n, 1));
    }
    pool_release(&pool);
    return code;
}

slq_code slq_impulse_response(const slq_model *model, int vertex, slq_matrix K, int disturbance,
                              double horizon, slq_matrix states, slq_error *error)
{
    slq_code code = check_loop(model, vertex, K, error);
    if (code != SLQ_OK)
        return code;
    const slq_model_data *data = slq_model_get(model);
    const int n = data->states;
    if (disturbance < 0 || disturbance >= data->B1.cols)
        return wrong_call(error, "B1 has no such column");
    if (states.cols < 1 || !has_shape(states, n, states.cols) || !isfinite(horizon) ||
        horizon < 0.0)
        return wrong_call(error, "a response needs a row for each state, and a finite horizon");
    memory_pool pool = {0};
    model_loop loop = model_loop_new(&pool, data, LOOP_MODEL_UNITS);
    const matrix step = loop.F;
    if (!pool.failed) {
        model_loop_close(&loop, vertex, K);
        matrix_scale(step, states.cols > 1 ? horizon / (states.cols - 1) : 0.0);
    }
    if (pool.failed || !matrix_exponential(step)) {
        code = error_no_memory(error);
    } else {
        matrix_copy(matrix_block(states, 0, 0, n, 1), matrix_block(data->B1, 0, disturbance, n, 1));
        for (int k = 1; k < states.cols; k++)
            matrix_multiply(matrix_block(states, 0, k, n, 1), 1.0, step, PLAIN,
                            matrix_block(states, 0, k - 1, n, 1), PLAIN, 0.0);
    }
    pool_release(&pool);
    return code;
}

slq_code slq_link_failure_cost(const slq_model *model, const slq_design *design, int row, int col,
                               double *cost, slq_error *error)
{
    slq_code code = query_check_block(model, design, row, col, cost, error);
    if (code != SLQ_OK)
        return code;
    const slq_design_data *data = slq_design_get(design);
    matrix K = slq_matrix_create(data->K.rows, data->K.cols);
    if (!K.data)
        return error_no_memory(error);
    matrix_copy(K, data->K);
    link_cut(data->layout, row, col, K);
    code = slq_h2_cost(model, K, cost, error);
    slq_matrix_destroy(&K);
    return code;
}

slq_code slq_design_robustness(const slq_model *model, const slq_design *design,
                               const slq_cancel *cancel, slq_robustness **robustness,
                               slq_error *error)
{
    if (!design || !robustness)
        return wrong_call(error, "a design and a place for the figures are needed");
    *robustness = NULL;
    const slq_design_data *data = slq_design_get(design);
    slq_code code = check_loop(model, 0, data->K, error);
    if (code != SLQ_OK)
        return code;
    owned_robustness *owned = calloc(1, sizeof *owned);
    if (!owned)
        return error_no_memory(error);
    const unsigned asked =
        robustness_parts(&data->robustness) | robustness_parts_required(&data->require);
    const bool small = slq_model_get(model)->states <= ALL_FIGURES_STATES;
    const robustness_request request = {
        .parts = small ? PART_ALL : PART_POLES | PART_FREQUENCY | PART_PERIOD | asked,
        .K = data->K,
        .layout = data->layout,
        .pattern = data->pattern,
        .stop = &(stop_token){.cancel = cancel}};
    code = robustness_compute(slq_model_get(model), &request, &owned->pool, &owned->figures, error);
    if (code == SLQ_OK)
        *robustness = &owned->figures;
    else
        slq_robustness_destroy(&owned->figures);
    return code;
}

void slq_robustness_destroy(slq_robustness *robustness)
{
    owned_robustness *owned = (owned_robustness *)robustness;
    if (owned)
        pool_release(&owned->pool);
    free(owned);
}

static void fill_sensitivity(const schur_loop *loop, const double *frequencies, matrix magnitudes,
                             matrix parts)
{
    const int m = magnitudes.rows;
    for (int first = 0; first < magnitudes.cols; first += RESPONSE_BATCH) {
        const int left = magnitudes.cols - first,
                  count = left < RESPONSE_BATCH ? left : RESPONSE_BATCH;
        schur_loop_response(loop, frequencies + first, matrix_block(parts, 0, 0, count, m),
                            matrix_block(parts, 0, m, count, m));
        for (int k = 0; k < count; k++)
            for (int i = 0; i < m; i++)
                AT(magnitudes, i, first + k) = hypot(1.0 - AT(parts, k, i), AT(parts, k, m + i));
    }
}

slq_code slq_sensitivity(const slq_model *model, int vertex, slq_matrix K,
                         const double *frequencies, slq_matrix magnitudes, slq_error *error)
{
    slq_code code = check_loop(model, vertex, K, error);
    if (code != SLQ_OK)
        return code;
    if (!frequencies || !has_shape(magnitudes, slq_model_get(model)->inputs, magnitudes.cols))
        return wrong_call(error, "the magnitudes need a row for each input, and frequencies");
    memory_pool pool = {0};
    model_loop loop = model_loop_new(&pool, slq_model_get(model), LOOP_NEUTRAL_UNITS);
    cost_certifier certifier = cost_certifier_new(&pool, loop.n, loop.m);
    const schur_loop response = schur_loop_new(&pool, &certifier.form, loop.m, loop.step);
    const matrix parts = matrix_new(&pool, RESPONSE_BATCH, 2 * loop.m);
    if (pool.failed) {
        pool_release(&pool);
        return error_no_memory(error);
    }
    model_loop_close(&loop, vertex, K);
    if (certified_stable(&certifier, &loop.parts)) {
        schur_loop_load(&response, loop.parts.B, loop.parts.K, certifier.scale);
        fill_sensitivity(&response, frequencies, magnitudes, parts);
    } else {
        code = error_set(error, SLQ_ERROR_NO_RESULT, "Check that the gain was made for this plant.",
                         "the loop is not stable, so it has no sensitivity");
    }
    pool_release(&pool);
    return code;
}
