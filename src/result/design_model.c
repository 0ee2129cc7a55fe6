/* A model as it was when a design was made for it. */
#include "base/error.h"
#include "model/layout.h"
#include "result/design.h"

/* Whether links carry over to the other feedback depends on the groups, so those come first. */
static slq_code take_feedback(slq_model *model, const slq_design_data *design, slq_error *error)
{
    const bool changes = design->feedback != slq_model_get(model)->feedback;
    slq_layout *layout = NULL;
    slq_code code = slq_layout_copy(slq_model_get(model)->layout, &layout, error);
    if (code == SLQ_OK)
        code = slq_layout_set_link_delay(layout, 0, error);
    for (slq_axis a = SLQ_STATES; a <= SLQ_OUTPUTS && changes && code == SLQ_OK; a++) {
        const layout_axis *axis = &layout_get(design->layout)->axes[a];
        if (axis->size > 0 && axis->size == slq_layout_size(layout, a))
            code = slq_layout_regroup(layout, a, axis->group_of, error);
    }
    if (code == SLQ_OK)
        code = slq_model_set_layout(model, layout, error);
    slq_layout_destroy(layout);
    return code == SLQ_OK ? slq_model_set_feedback(model, design->feedback, error) : code;
}

slq_code slq_model_for_design(const slq_model *model, const slq_design *design, slq_model **copy,
                              slq_error *error)
{
    const slq_design_data *data = slq_design_get(design);
    slq_code code = slq_model_copy(model, copy, error);
    if (code != SLQ_OK)
        return code;
    slq_model_set_allow_drift(*copy, data->allow_drift);
    code = slq_model_set_period(*copy, data->period, error);
    if (code == SLQ_OK)
        code = slq_model_set_order(*copy, data->order, error);
    if (code == SLQ_OK)
        code = take_feedback(*copy, data, error);
    if (code != SLQ_OK) {
        slq_model_destroy(*copy);
        *copy = NULL;
    }
    return code;
}

slq_code model_take_kind_of(const slq_model **model, const slq_design *design, slq_model **copy,
                            slq_error *error)
{
    const slq_model_data *own = slq_model_get(*model);
    const slq_design_data *data = slq_design_get(design);
    *copy = NULL;
    if (own->period == data->period && own->feedback == data->feedback &&
        own->allow_drift == data->allow_drift &&
        (own->dt + own->period > 0.0 || slq_layout_longest_delay(own->layout) == 0))
        return SLQ_OK;
    const slq_code code = slq_model_for_design(*model, design, copy, error);
    if (code == SLQ_OK)
        *model = *copy;
    return code;
}
