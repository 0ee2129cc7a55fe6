/* A design under pins and bans that were set after it was found. */
#include <math.h>

#include "analysis/queries.h"
#include "base/error.h"
#include "result/design.h"

static slq_code take_rules(slq_layout *layout, const slq_layout *rules, slq_error *error)
{
    const int rows = slq_layout_groups(layout, SLQ_INPUTS);
    const int cols = slq_layout_groups(layout, SLQ_MEASUREMENTS);
    if (rows != slq_layout_groups(rules, SLQ_INPUTS) ||
        cols != slq_layout_groups(rules, SLQ_MEASUREMENTS))
        return query_wrong_call(error, "the model and the design have different partitions");
    for (int row = 0; row < rows; row++)
        for (int col = 0; col < cols; col++)
            slq_layout_set_rule(layout, row, col, slq_layout_rule(rules, row, col));
    return SLQ_OK;
}

/* The draft has the new rules, and the old figures. */
static slq_code restate(const slq_model *model, const slq_design *draft, slq_design **copy,
                        slq_error *error)
{
    slq_design_data data = *slq_design_get(draft);
    if (!isnan(data.robustness.outage_cost)) {
        slq_robustness *fresh = NULL;
        const slq_code code = slq_design_robustness(model, draft, NULL, &fresh, error);
        if (code != SLQ_OK)
            return code;
        data.robustness.outage_cost = fresh->outage_cost;
        slq_robustness_destroy(fresh);
    }
    slq_notes *faults = NULL;
    slq_code code = design_create(&data, slq_design_stage(draft, 0), copy, error);
    if (code == SLQ_OK)
        code = slq_verify(model, *copy, &faults, error);
    if (code == SLQ_OK && slq_notes_count(faults) > 0)
        code = error_set(error, SLQ_ERROR_NO_RESULT, "Solve again under these rules.", "%s",
                         slq_notes_get(faults, 0)->cause);
    slq_notes_destroy(faults);
    return code;
}

slq_code slq_design_with_rules(const slq_model *model, const slq_design *design, slq_design **copy,
                               slq_error *error)
{
    if (!model || !design || !copy)
        return query_wrong_call(error, "a model, a design and a place for the copy are needed");
    *copy = NULL;
    slq_design_data data = *slq_design_get(design);
    slq_layout *layout = NULL;
    slq_design *draft = NULL;
    slq_code code = slq_layout_copy(data.layout, &layout, error);
    if (code == SLQ_OK)
        code = take_rules(layout, slq_model_get(model)->layout, error);
    data.layout = layout;
    if (code == SLQ_OK)
        code = design_create(&data, slq_design_stage(design, 0), &draft, error);
    if (code == SLQ_OK)
        code = restate(model, draft, copy, error);
    slq_design_destroy(draft);
    slq_layout_destroy(layout);
    if (code != SLQ_OK) {
        slq_design_destroy(*copy);
        *copy = NULL;
    }
    return code;
}
