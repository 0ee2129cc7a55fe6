/* Setting the kind of controller that a model asks for: its timing, what it reads, its states. */
#include "base/error.h"
#include "model/integrators.h"
#include "model/model_state.h"
#include "model/size_limits.h"

#include <math.h>

bool model_is_plain(const slq_model_data *data)
{
    return data->dt == 0.0 && data->period == 0.0 && data->feedback == SLQ_FEEDBACK_STATE &&
           data->order == 0 && !data->allow_drift;
}

static slq_code check_timing(double dt, double period, slq_error *error)
{
    if (!(dt >= 0.0 && period >= 0.0 && isfinite(dt + period)))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Give the time between two samples.",
                         "a dt or a period must be finite, and not negative");
    if (dt > 0.0 && period > 0.0)
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "Leave the period out, or give the continuous-time plant without dt.",
                         "a period is for a continuous plant, but this model is already in "
                         "discrete time, with the step %g",
                         dt);
    return SLQ_OK;
}

static slq_code refuse_with_integrators(const char *what, slq_error *error)
{
    return error_set(error, SLQ_ERROR_ARGUMENT, "Change it in the model's file.",
                     "%s cannot be changed in a model with integrators", what);
}

slq_code slq_model_set_dt(slq_model *model, double dt, slq_error *error)
{
    if (model->data.integrators > 0)
        return refuse_with_integrators("dt", error);
    if (check_timing(dt, model->data.period, error) != SLQ_OK)
        return SLQ_ERROR_ARGUMENT;
    model->data.dt = dt;
    model->origin.fixed_text = NULL;
    model_take_fingerprint(model);
    return SLQ_OK;
}

slq_code slq_model_set_period(slq_model *model, double period, slq_error *error)
{
    if (check_timing(model->data.dt, period, error) != SLQ_OK)
        return SLQ_ERROR_ARGUMENT;
    model->data.period = period;
    return SLQ_OK;
}

static bool is_finite_with(matrix given, int rows, int cols)
{
    return given.data && given.rows == rows && given.cols == cols && given.stride >= rows &&
           matrix_is_finite(given);
}

slq_code slq_model_set_outputs(slq_model *model, slq_matrix C2, slq_matrix D21, slq_error *error)
{
    slq_model_data *data = &model->data;
    if (data->integrators > 0)
        return refuse_with_integrators("C2", error);
    if (data->feedback == SLQ_FEEDBACK_OUTPUT)
        return error_set(error, SLQ_ERROR_ARGUMENT, "Set the outputs first, and then the feedback.",
                         "C2 cannot be changed under output feedback");
    if (C2.rows < 1 || C2.rows > MAX_STATES || !is_finite_with(C2, C2.rows, data->states))
        return error_set(
            error, SLQ_ERROR_ARGUMENT, "Give a row for each output, and a column for each state.",
            "C2 must have 1 to %d rows and %d columns of finite numbers", MAX_STATES, data->states);
    if (D21.data && !is_finite_with(D21, C2.rows, data->B1.cols))
        return error_set(error, SLQ_ERROR_ARGUMENT, "Give it the rows of C2 and the columns of B1.",
                         "D21 must be %d by %d, and finite", C2.rows, data->B1.cols);
    memory_pool pool = {0};
    const matrix own_C2 = matrix_clone(&pool, C2), own_D21 = matrix_clone(&pool, D21);
    layout_parts parts = *layout_get(model->layout);
    parts.axes[SLQ_OUTPUTS] = (layout_axis){.size = C2.rows};
    const slq_code code =
        pool.failed ? error_no_memory(error) : layout_assign(model->layout, &parts, error);
    if (code == SLQ_OK) {
        pool_absorb(&model->pool, &pool);
        data->C2 = own_C2;
        data->D21 = own_D21;
        data->outputs = C2.rows;
        model->origin.fixed_text = NULL;
        model->origin.feedthrough = (matrix){0};
    }
    pool_release(&pool);
    return code;
}

slq_code outputs_check(const slq_model_data *data, matrix feedthrough, slq_error *error)
{
    if (!data->C2.data)
        return error_set(
            error, SLQ_ERROR_ARGUMENT,
            "Give the model 'C2' of y = C2 x: a row for each sensor, and a column for each state.",
            "output feedback needs the measurement C2, and the model has none");
    if (feedthrough.data)
        return error_set(
            error, SLQ_ERROR_ARGUMENT,
            "Subtract D u from the measurement in your controller, and leave D out of the model.",
            "the measurement has feedthrough from u to y, which output feedback cannot take");
    return SLQ_OK;
}

/* Gives the model these parts, and their kind of feedback. */
static slq_code assign_layout(slq_model *model, const layout_parts *parts, slq_error *error)
{
    slq_model_data data = model->data;
    memory_pool pool = {0};
    slq_code code = SLQ_OK;
    data.feedback = parts->feedback;
    if (data.feedback == SLQ_FEEDBACK_OUTPUT)
        code = outputs_check(&data, model->origin.feedthrough, error);
    if (code == SLQ_OK && data.feedback != model->data.feedback)
        code = integrators_connect(&pool, model->origin.integrated, &data, error);
    if (code == SLQ_OK)
        code = layout_assign(model->layout, parts, error);
    if (code == SLQ_OK) {
        pool_absorb(&model->pool, &pool);
        model->data = data;
    }
    pool_release(&pool);
    return code;
}

slq_code slq_model_set_layout(slq_model *model, const slq_layout *layout, slq_error *error)
{
    layout_parts parts = *layout_get(layout);
    const layout_axis *own = layout_get(model->layout)->axes;
    const int inputs = parts.axes[SLQ_INPUTS].size, states = parts.axes[SLQ_STATES].size;
    const char *advice = "Use a partition that was made for this plant.";
    if (inputs != model->data.inputs || states != model->data.states)
        return error_set(
            error, SLQ_ERROR_ARGUMENT, advice,
            "the partition is for %d inputs and %d states, but the plant has %d and %d", inputs,
            states, model->data.inputs, model->data.states);
    if (parts.axes[SLQ_OUTPUTS].size != model->data.outputs) {
        if (parts.feedback == SLQ_FEEDBACK_OUTPUT)
            return error_set(error, SLQ_ERROR_ARGUMENT, advice,
                             "the partition is for %d outputs, but the plant has %d",
                             parts.axes[SLQ_OUTPUTS].size, model->data.outputs);
        parts.axes[SLQ_OUTPUTS] = own[SLQ_OUTPUTS];
    }
    for (slq_axis a = SLQ_STATES; a <= SLQ_OUTPUTS; a++) {
        parts.axes[a].integrators = own[a].integrators;
        parts.axes[a].follows = own[a].follows;
    }
    return assign_layout(model, &parts, error);
}

slq_code slq_model_set_feedback(slq_model *model, slq_feedback feedback, slq_error *error)
{
    if (feedback == model->data.feedback)
        return SLQ_OK;
    if (feedback != SLQ_FEEDBACK_STATE && feedback != SLQ_FEEDBACK_OUTPUT)
        return error_set(error, SLQ_ERROR_ARGUMENT, "Choose state or output feedback.",
                         "there is no feedback %d", (int)feedback);
    layout_parts parts = layout_by_blocks(model->layout);
    parts.feedback = feedback;
    if (!layout_has_rule(model->layout, SLQ_LINK_PINNED) &&
        !layout_has_rule(model->layout, SLQ_LINK_FORBIDDEN))
        parts.rules = NULL;
    const int states = parts.axes[SLQ_STATES].groups, outputs = parts.axes[SLQ_OUTPUTS].groups;
    if ((parts.rules || parts.prices.data || parts.delays.data) && outputs > 0 && states != outputs)
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "Make the groups equally many, or set 'feedback' in the model and write "
                         "its links for that.",
                         "the model's links do not carry over between its %d state groups and its "
                         "%d output groups",
                         states, outputs);
    return assign_layout(model, &parts, error);
}

slq_code slq_model_set_order(slq_model *model, int order, slq_error *error)
{
    if (order < 0 || order > MAX_STATES)
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "Give the number of states in each agent's controller, such as 1.",
                         "the order %d is outside the limits of 0 and %d", order, MAX_STATES);
    model->data.order = order;
    return SLQ_OK;
}

void slq_model_set_allow_drift(slq_model *model, bool allow)
{
    model->data.allow_drift = allow;
}

slq_code slq_model_check(const slq_model *model, slq_error *error)
{
    const slq_model_data *data = &model->data;
    const int delay = slq_layout_longest_delay(data->layout);
    if (delay > 0 && data->dt == 0.0 && data->period == 0.0)
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "Add --period T, or 'period' or 'dt' in the model.",
                         "a delay is counted in samples, so it needs a period, and there is none");
    const int past = delay * slq_layout_size(data->layout, SLQ_MEASUREMENTS);
    const int own = data->order * slq_layout_groups(data->layout, SLQ_INPUTS);
    if (data->states + past + own > MAX_STATES)
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         past > own ? "Use a longer period, so that the delays are fewer samples."
                                    : "Use a lower order, or fewer input groups.",
                         "the loop would have %d states, past the limit of %d: %d of the plant, %d "
                         "for delayed measurements and %d of the controller",
                         data->states + past + own, MAX_STATES, data->states, past, own);
    return SLQ_OK;
}
