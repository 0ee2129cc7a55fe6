#include "common/controller_request.h"

static slq_code edit_layout(const controller_request *request, slq_model *model, slq_error *error)
{
    slq_layout *layout = NULL;
    slq_code code = slq_layout_copy(slq_model_get(model)->layout, &layout, error);
    if (code == SLQ_OK && request->output_sizes)
        code = slq_layout_set_sizes(layout, SLQ_OUTPUTS, request->output_sizes, error);
    if (code == SLQ_OK && request->has_delay)
        code = slq_layout_set_link_delay(layout, request->delay, error);
    if (code == SLQ_OK)
        code = slq_model_set_layout(model, layout, error);
    slq_layout_destroy(layout);
    return code;
}

slq_code controller_request_apply(const controller_request *request, slq_model *model,
                                  slq_error *error)
{
    slq_code code =
        request->output_sizes || request->has_delay ? edit_layout(request, model, error) : SLQ_OK;
    if (code == SLQ_OK && request->has_feedback)
        code = slq_model_set_feedback(model, request->feedback, error);
    if (code == SLQ_OK && request->has_period)
        code = slq_model_set_period(model, request->period, error);
    if (code == SLQ_OK && request->has_order)
        code = slq_model_set_order(model, request->order, error);
    if (request->allow_drift)
        slq_model_set_allow_drift(model, true);
    return code == SLQ_OK ? requirement_request_apply(&request->require, model, error) : code;
}

slq_code load_with_settings(const char *name, const char *const *settings, int count,
                            slq_model **model, slq_error *error)
{
    slq_code code = slq_model_load(name, model, error);
    if (code == SLQ_OK && count > 0) {
        slq_model *loaded = *model;
        code = slq_model_with_parameters(loaded, settings, count, model, error);
        slq_model_destroy(loaded);
    }
    return code;
}
