/* The public questions about a model and a gain. */
#include <math.h>
#include <stdlib.h>

#include "analysis/queries.h"
#include "analysis/schur_loop.h"
#include "analysis/time_response.h"
#include "base/error.h"
#include "problem/diagnosis.h"
#include "problem/problem.h"

typedef struct {
    slq_diagnosis verdict; /* first, so that its address is that of the whole */
    slq_notes *faults, *warnings;
} owned_diagnosis;

slq_code query_wrong_call(slq_error *error, const char *cause)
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
        return query_wrong_call(error, "there is no model");
    const slq_model_data *data = slq_model_get(model);
    if (vertex < 0 || vertex >= data->vertices)
        return query_wrong_call(error, "the model has no such vertex");
    if (K.data && !has_shape(K, data->inputs, data->states))
        return query_wrong_call(error,
                                "K must have a row for each input and a column for each state");
    return SLQ_OK;
}

slq_code slq_diagnose(const slq_model *model, slq_diagnosis **summary, slq_error *error)
{
    if (!model || !summary)
        return query_wrong_call(error, "a model and a place for the diagnosis are needed");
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

bool slq_relaxation_applies(const slq_model *model)
{
    return !relaxation_obstacle(slq_model_get(model));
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
    const slq_code code = cost ? check_loop(model, 0, K, error)
                               : query_wrong_call(error, "a place for the cost is needed");
    return code == SLQ_OK
               ? controller_cost(slq_model_get(model), &(loop_controller){.K = K}, cost, error)
               : code;
}

slq_code query_poles(const slq_model *model, const loop_controller *controller, int vertex,
                     matrix poles, slq_error *error)
{
    slq_code code = check_loop(model, vertex, (matrix){0}, error);
    if (code != SLQ_OK)
        return code;
    const int n = loop_states(slq_model_get(model), controller);
    if (!has_shape(poles, n, 2))
        return query_wrong_call(error, "the poles need a row for each state, and two columns");
    memory_pool pool = {0};
    model_loop loop = model_loop_new(&pool, slq_model_get(model), controller, LOOP_MODEL_UNITS);
    const schur_form form = schur_new(&pool, n);
    if (pool.failed) {
        code = error_no_memory(error);
    } else {
        model_loop_close(&loop, vertex, controller);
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

slq_code slq_poles(const slq_model *model, int vertex, slq_matrix K, slq_matrix poles,
                   slq_error *error)
{
    const slq_code code = check_loop(model, vertex, K, error);
    return code == SLQ_OK ? query_poles(model, &(loop_controller){.K = K}, vertex, poles, error)
                          : code;
}

slq_code query_response(const slq_model *model, const loop_controller *controller,
                        slq_experiment experiment, matrix states, matrix inputs, slq_error *error)
{
    const slq_code code = check_loop(model, experiment.vertex, (matrix){0}, error);
    if (code != SLQ_OK)
        return code;
    const slq_model_data *data = slq_model_get(model);
    const bool on_state = experiment.excitation == SLQ_INITIAL_STATE;
    if (!on_state && experiment.excitation != SLQ_IMPULSE && experiment.excitation != SLQ_STEP)
        return query_wrong_call(error, "there is no such excitation");
    if (experiment.channel < 0 || experiment.channel >= (on_state ? data->states : data->B1.cols))
        return query_wrong_call(error,
                                on_state ? "the model has no such state" : "B1 has no such column");
    if (states.cols < 1 || !has_shape(states, data->states, states.cols) ||
        !isfinite(experiment.horizon) || experiment.horizon < 0.0)
        return query_wrong_call(error,
                                "a response needs a row for each state, and a finite horizon");
    if (inputs.data && !has_shape(inputs, data->inputs, states.cols))
        return query_wrong_call(error, "the inputs need a row each, and the states' columns");
    return time_response(data, controller, experiment, states, inputs) ? SLQ_OK
                                                                       : error_no_memory(error);
}

slq_code slq_response(const slq_model *model, slq_matrix K, slq_experiment experiment,
                      slq_matrix states, slq_matrix inputs, slq_error *error)
{
    const slq_code code = check_loop(model, experiment.vertex, K, error);
    return code == SLQ_OK ? query_response(model, &(loop_controller){.K = K}, experiment, states,
                                           inputs, error)
                          : code;
}

slq_code slq_impulse_response(const slq_model *model, int vertex, slq_matrix K, int disturbance,
                              double horizon, slq_matrix states, slq_error *error)
{
    return slq_response(model, K, (slq_experiment){vertex, SLQ_IMPULSE, disturbance, horizon},
                        states, (matrix){0}, error);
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

slq_code query_sensitivity(const slq_model *model, const loop_controller *controller, int vertex,
                           const double *frequencies, matrix magnitudes, slq_error *error)
{
    slq_code code = check_loop(model, vertex, (matrix){0}, error);
    if (code != SLQ_OK)
        return code;
    if (!frequencies || !has_shape(magnitudes, slq_model_get(model)->inputs, magnitudes.cols))
        return query_wrong_call(error, "the magnitudes need a row for each input, and frequencies");
    memory_pool pool = {0};
    model_loop loop = model_loop_new(&pool, slq_model_get(model), controller, LOOP_NEUTRAL_UNITS);
    cost_certifier certifier = model_loop_certifier(&pool, &loop);
    const schur_loop response = schur_loop_new(&pool, &certifier.form, loop.m, loop.step);
    const matrix parts = matrix_new(&pool, RESPONSE_BATCH, 2 * loop.m);
    if (pool.failed) {
        pool_release(&pool);
        return error_no_memory(error);
    }
    model_loop_close_apart_from_drift(&loop, vertex, controller);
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

slq_code slq_sensitivity(const slq_model *model, int vertex, slq_matrix K,
                         const double *frequencies, slq_matrix magnitudes, slq_error *error)
{
    const slq_code code = check_loop(model, vertex, K, error);
    return code == SLQ_OK ? query_sensitivity(model, &(loop_controller){.K = K}, vertex,
                                              frequencies, magnitudes, error)
                          : code;
}
