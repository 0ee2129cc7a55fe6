#include "cli/output.h"
#include "cli/settings.h"

#include <math.h>

exit_status command_import(const command_call *call)
{
    double gamma = (double)NAN;
    if (option_number(OPTION_GAMMA, call->values[OPTION_GAMMA], ZERO_OR_MORE, &gamma) ||
        output_check(call))
        return STATUS_BAD_CALL;
    slq_error error;
    slq_model *model = NULL;
    if (slq_model_import(call->operands[0], call->operands + 1, call->operand_count - 1, &model,
                         &error) != SLQ_OK) {
        report_at(NULL, NULL, &error);
        return STATUS_BAD_CALL;
    }
    report_notes(call->operands[0], "note", slq_model_get(model)->notes);
    if (!isnan(gamma))
        slq_model_set_gamma(model, gamma);
    exit_status status = call_apply_partition(call, model);
    if (status == STATUS_OK) {
        char *text = NULL;
        const slq_code code = slq_model_text(model, &text, &error);
        status = output_deliver(call, code, text, &error);
    }
    slq_model_destroy(model);
    return status;
}
