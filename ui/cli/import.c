#include "cli/output.h"
#include "cli/settings.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* Under any other name it is taken for one, and refused with the reason if it is not. */
static bool is_mat_file(const char *path)
{
    const char *extension = strrchr(path, '.');
    return !extension || (strcasecmp(extension, ".m") != 0 && strcasecmp(extension, ".npz") != 0);
}

exit_status command_import(const command_call *call)
{
    double gamma = (double)NAN;
    if (option_number(OPTION_GAMMA, call->values[OPTION_GAMMA], ZERO_OR_MORE, &gamma) ||
        output_check(call))
        return STATUS_BAD_CALL;
    slq_error error;
    slq_model *model = NULL;
    if (!is_mat_file(call->operands[0])) {
        if (call->operand_count > 1)
            return REFUSE("In a script, name the variables in a line K = lqr(A, B, Q, R).",
                          "KEY=VARIABLE is for MAT-files only");
        if (call_read_model(call, call->operands[0], &model) != STATUS_OK)
            return STATUS_BAD_CALL;
    } else if (call->setting_count > 0) {
        return REFUSE("Leave it out.",
                      "--set needs a model with parameters, and a MAT-file has none");
    } else if (slq_model_import(call->operands[0], call->operands + 1, call->operand_count - 1,
                                &model, &error) != SLQ_OK) {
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
