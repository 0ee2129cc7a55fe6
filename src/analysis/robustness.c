#include "analysis/robustness.h"

#include <float.h>
#include <math.h>

#include "analysis/margins.h"
#include "analysis/max_period.h"
#include "analysis/outage.h"
#include "analysis/peak_bound.h"
#include "base/error.h"

typedef struct {
    model_loop loop;
    cost_certifier certifier;
    schur_loop response;
    loop_controller rounded;
    matrix gain, wide, square;
    memory_pool pool;
} loop_analysis;

/* Check its pool before use, and release that. */
static void analysis_start(loop_analysis *analysis, const slq_model_data *model,
                           const loop_controller *controller)
{
    *analysis = (loop_analysis){0};
    memory_pool *pool = &analysis->pool;
    analysis->loop = model_loop_new(pool, model, controller, LOOP_NEUTRAL_UNITS);
    const int n = analysis->loop.n, m = analysis->loop.m;
    analysis->certifier = model_loop_certifier(pool, &analysis->loop);
    analysis->rounded = controller_clone(pool, controller);
    analysis->gain = matrix_new(pool, m, n);
    analysis->wide = matrix_new(pool, m, n);
    analysis->square = matrix_new(pool, n, n);
    if (!pool->failed)
        analysis->response =
            schur_loop_new(pool, &analysis->certifier.form, m, analysis->loop.step);
}

static void round_to_single(matrix target, matrix source)
{
    for (int j = 0; j < source.cols; j++)
        for (int i = 0; i < source.rows; i++)
            AT(target, i, j) = fabs(AT(source, i, j)) <= (double)FLT_MAX
                                   ? (double)(float)AT(source, i, j)
                                   : (double)INFINITY;
}

/* Leaves the loop closed with the controller rounded to single precision. Rounding moves a drifting
 * pole by a hair to either side, so those of the exact controller are set aside. */
static void close_rounded_loop(loop_analysis *analysis, int vertex,
                               const loop_controller *controller)
{
    const loop_controller *rounded = &analysis->rounded;
    round_to_single(rounded->K, controller->K);
    round_to_single(rounded->Ac, controller->Ac);
    round_to_single(rounded->Bc, controller->Bc);
    round_to_single(rounded->Cc, controller->Cc);
    if (analysis->loop.model->allow_drift)
        model_loop_close_apart_from_drift(&analysis->loop, vertex, controller);
    model_loop_close(&analysis->loop, vertex, rounded);
    model_loop_set_drift_aside(&analysis->loop);
}

/* analysis->gain = the loop's K in the certifier's balanced coordinates. */
static void balance_gain(const loop_analysis *analysis)
{
    const matrix K = analysis->gain;
    matrix_copy(K, analysis->loop.parts.K);
    for (int j = 0; j < K.cols; j++)
        matrix_scale(matrix_block(K, 0, j, K.rows, 1), analysis->certifier.scale[j]);
}

static void add_input_rms(const loop_analysis *analysis, matrix rms)
{
    const matrix K = analysis->gain, KL = analysis->wide, J = analysis->loop.J;
    balance_gain(analysis);
    matrix_multiply(KL, 1.0, K, PLAIN, analysis->certifier.gramian, PLAIN, 0.0);
    for (int i = 0; i < K.rows; i++) {
        double variance =
            matrix_dot(matrix_block(KL, i, 0, 1, K.cols), matrix_block(K, i, 0, 1, K.cols));
        for (int k = 0; k < J.cols; k++)
            variance += AT(J, i, k) * AT(J, i, k);
        AT(rms, i, 0) =
            fmax(AT(rms, i, 0), sqrt(fmax(variance, 0.0)) * analysis->loop.input_scale[i]);
    }
}

/* Overwrites the loop and the certifier's poles. */
static void add_gain_figures(loop_analysis *analysis, int vertex, const loop_controller *controller,
                             slq_robustness *worst)
{
    const matrix K = controller->K;
    for (int j = 0; j < K.cols; j++)
        for (int i = 0; i < K.rows; i++)
            worst->largest_gain = fmax(worst->largest_gain, fabs(AT(K, i, j)));
    close_rounded_loop(analysis, vertex, controller);
    const schur_form *form = &analysis->certifier.form;
    slq_robustness rounded = robustness_blank();
    matrix_copy(form->T, analysis->loop.F);
    if (schur_eigenvalues(form))
        margins_of_poles(form, analysis->loop.step, &rounded);
    else
        rounded.decay_rate = -INFINITY;
    if (fabs(rounded.decay_rate) * (analysis->loop.step > 0.0 ? analysis->loop.step : 1.0) <=
        schur_axis_width(form))
        rounded.decay_rate = 0.0;
    worst->rounded_decay_rate = fmin(worst->rounded_decay_rate, rounded.decay_rate);
}

static outcome add_response(const loop_analysis *analysis, const stop_token *stop,
                            slq_robustness *worst)
{
    const feedback_loop *parts = &analysis->loop.parts;
    schur_loop_load(&analysis->response, parts->B, parts->K, analysis->certifier.scale);
    return margins_of_response(&analysis->response, stop, worst);
}

static outcome add_period(const loop_analysis *analysis, const stop_token *stop,
                          slq_robustness *worst)
{
    const cost_certifier *certifier = &analysis->certifier;
    matrix_copy(analysis->square, analysis->loop.parts.A);
    matrix_rescale(analysis->square, certifier->scale, -1, certifier->scale, 1);
    return max_period_find(analysis->square, certifier->F, &certifier->form, stop,
                           &worst->max_period);
}

loop_controller request_controller(const robustness_request *request, int vertex)
{
    return request->vertex_gains ? (loop_controller){.K = request->vertex_gains[vertex]}
                                 : request->controller;
}

/* Not found: the loop is not proved stable. */
static outcome add_vertex(loop_analysis *analysis, const robustness_request *request, int vertex,
                          slq_robustness *worst)
{
    const loop_controller controller = request_controller(request, vertex);
    model_loop *loop = &analysis->loop;
    model_loop_close_apart_from_drift(loop, vertex, &controller);
    const double cost = model_loop_cost(loop, &analysis->certifier);
    if (!isfinite(cost))
        return OUTCOME_NOT_FOUND;
    if (request->parts & PART_POLES) {
        margins_of_poles(&analysis->certifier.form, loop->step, worst);
        add_input_rms(analysis, worst->input_rms);
    }
    outcome result = stop_requested(request->stop) ? OUTCOME_STOPPED : OUTCOME_SOLVED;
    if (result == OUTCOME_SOLVED && request->parts & PART_FREQUENCY)
        result = add_response(analysis, request->stop, worst);
    if (result == OUTCOME_SOLVED && request->parts & PART_PERIOD && loop->step == 0.0 &&
        loop->own == 0)
        result = add_period(analysis, request->stop, worst);
    if (result == OUTCOME_SOLVED && request->parts & PART_OUTAGE)
        result = outage_find_worst(loop, &analysis->certifier, cost, vertex, &controller,
                                   request->pattern, request->stop, &worst->outage_cost);
    if (result == OUTCOME_SOLVED && request->parts & PART_POLES)
        add_gain_figures(analysis, vertex, &controller, worst);
    return result;
}

unsigned robustness_parts_required(const slq_requirements *require)
{
    const bool poles =
        !isnan(require->min_decay) || !isnan(require->min_damping) || require->max_input_rms.data;
    return (poles ? PART_POLES : 0U) | (isnan(require->max_sensitivity) ? 0U : PART_FREQUENCY) |
           (isnan(require->max_outage_loss) ? 0U : PART_OUTAGE);
}

static slq_code code_of(outcome result, slq_error *error)
{
    if (result == OUTCOME_NOT_FOUND)
        return error_set(error, SLQ_ERROR_NO_RESULT, "Check that the gain was made for this plant.",
                         "the loop is not stable, so it has no margins");
    if (result == OUTCOME_STOPPED)
        return error_set(error, SLQ_ERROR_CANCELLED, "Allow more time.",
                         "stopped before the margins were known");
    return result == OUTCOME_SOLVED ? SLQ_OK : error_no_memory(error);
}

slq_code robustness_compute(const slq_model_data *model, const robustness_request *request,
                            memory_pool *pool, slq_robustness *robustness, slq_error *error)
{
    loop_analysis analysis;
    const loop_controller first = request_controller(request, 0);
    analysis_start(&analysis, model, &first);
    slq_robustness worst = robustness_blank();
    if (request->parts & PART_POLES)
        worst.input_rms = matrix_new(pool, model->inputs, 1);
    outcome result = analysis.pool.failed || pool->failed ? OUTCOME_NO_MEMORY : OUTCOME_SOLVED;
    for (int vertex = 0; vertex < model->vertices && result == OUTCOME_SOLVED; vertex++)
        result = add_vertex(&analysis, request, vertex, &worst);
    pool_release(&analysis.pool);
    *robustness = result == OUTCOME_SOLVED ? worst : robustness_blank();
    return code_of(result, error);
}

slq_code robustness_of_inputs(const slq_model_data *model, const loop_controller *controller,
                              int vertex, const stop_token *stop, slq_robustness *each,
                              slq_error *error)
{
    loop_analysis analysis;
    analysis_start(&analysis, model, controller);
    for (int i = 0; i < model->inputs; i++)
        each[i] = robustness_blank();
    outcome result = analysis.pool.failed ? OUTCOME_NO_MEMORY : OUTCOME_NOT_FOUND;
    if (!analysis.pool.failed) {
        model_loop_close_apart_from_drift(&analysis.loop, vertex, controller);
        if (isfinite(model_loop_cost(&analysis.loop, &analysis.certifier))) {
            const feedback_loop *parts = &analysis.loop.parts;
            schur_loop_load(&analysis.response, parts->B, parts->K, analysis.certifier.scale);
            result = margins_of_inputs(&analysis.response, stop, each);
        }
    }
    pool_release(&analysis.pool);
    return code_of(result, error);
}

/* By the small gain theorem, a change D of K is harmless where the peak of D inv(j w I - F) B is
 * below 1. A bound on that settles all but the loops that are near the floor. */
static bool holds_floor_at(loop_analysis *analysis, const peak_bound *peaks, int vertex,
                           const loop_controller *controller)
{
    model_loop *loop = &analysis->loop;
    cost_certifier *certifier = &analysis->certifier;
    model_loop_close_apart_from_drift(loop, vertex, controller);
    if (!certified_stable(certifier, &loop->parts))
        return false;
    const matrix B = matrix_view(analysis->wide.data, loop->n, loop->m);
    matrix_copy(B, loop->parts.B);
    for (int j = 0; j < loop->n; j++)
        matrix_scale(matrix_block(B, j, 0, 1, loop->m), 1.0 / certifier->scale[j]);
    peak_bound_prepare(peaks, certifier, B);
    balance_gain(analysis);
    bool is_clear = true;
    for (int i = 0; i < loop->m && is_clear; i++)
        is_clear =
            GAIN_ERROR * peak_bound_of(peaks, matrix_block(analysis->gain, i, 0, 1, loop->n)) < 1.0;
    if (!is_clear) {
        slq_robustness margins = robustness_blank();
        analysis->pool.failed |= add_response(analysis, NULL, &margins) == OUTCOME_NO_MEMORY;
        if (!(margins.gain_margin_low < 1.0 - GAIN_ERROR &&
              margins.gain_margin_high > 1.0 + GAIN_ERROR))
            return false;
    }
    matrix_copy(analysis->wide, analysis->gain);
    close_rounded_loop(analysis, vertex, controller);
    balance_gain(analysis);
    matrix_add(analysis->gain, -1.0, analysis->wide);
    /* Rounding changes A too, where the controller has states. */
    return (loop->own == 0 && peak_bound_of(peaks, analysis->gain) < 1.0) ||
           certified_stable(certifier, &loop->parts);
}

slq_code robustness_floor_holds(const slq_model *model, const loop_controller *controller,
                                bool *holds, slq_error *error)
{
    const slq_model_data *data = slq_model_get(model);
    loop_analysis analysis;
    analysis_start(&analysis, data, controller);
    const peak_bound peaks = peak_bound_new(&analysis.pool, analysis.loop.n);
    *holds = !analysis.pool.failed;
    for (int vertex = 0; vertex < data->vertices && *holds; vertex++)
        *holds = holds_floor_at(&analysis, &peaks, vertex, controller);
    const bool failed = analysis.pool.failed;
    pool_release(&analysis.pool);
    return failed ? error_no_memory(error) : SLQ_OK;
}
