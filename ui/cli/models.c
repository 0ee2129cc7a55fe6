#include "cli/help.h"
#include "cli/output.h"
#include "cli/settings.h"

static exit_status list_models(const command_call *call)
{
    text_draft list;
    exit_status status = draft_open(&list);
    for (int k = 0; status == STATUS_OK && k < slq_bundled_count(); k++) {
        slq_model *model = NULL;
        status = call_load_model(call, slq_bundled_name(k), &model);
        if (status == STATUS_OK) {
            const slq_model_data *data = slq_model_get(model);
            char text[1024];
            snprintf(text, sizeof text, "%d states, %d inputs, %d by %d blocks. %s", data->states,
                     data->inputs, slq_layout_groups(data->layout, SLQ_INPUTS),
                     slq_layout_groups(data->layout, SLQ_MEASUREMENTS), data->description);
            print_item(list.stream, 0, slq_bundled_name(k), 19, text);
        }
        slq_model_destroy(model);
    }
    if (status == STATUS_OK)
        status = draft_publish(&list, call->values[OPTION_OUTPUT]);
    draft_discard(&list);
    return status;
}

exit_status command_models(const command_call *call)
{
    if (output_check(call) != STATUS_OK)
        return STATUS_BAD_CALL;
    if (call->operand_count == 0)
        return list_models(call);
    slq_model *model = NULL;
    exit_status status = call_load_model(call, call->operands[0], &model);
    if (status == STATUS_OK) {
        slq_error error;
        char *text = NULL;
        const slq_code code = slq_model_text(model, &text, &error);
        status = output_deliver(call, code, text, &error);
    }
    slq_model_destroy(model);
    return status;
}
