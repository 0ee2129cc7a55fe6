#include "cli/designs.h"

#include <string.h>

exit_status designs_load(const char *path, const char *model_name, slq_sweep **designs)
{
    if (model_name && strcmp(model_name, "-") == 0 && strcmp(path, "-") == 0)
        return REFUSE("Put one of them in a file.",
                      "the model and the design cannot both come from standard input");
    slq_error error;
    if (slq_sweep_load(path, designs, &error) != SLQ_OK) {
        report_at(NULL, NULL, &error);
        return STATUS_BAD_CALL;
    }
    if (slq_sweep_count(*designs) == 0)
        return REFUSE("Write it again with 'sparselq sweep'.", "'%s' holds no design", path);
    return STATUS_OK;
}

exit_status designs_verify(const slq_model *model, const char *path, const slq_sweep *designs,
                           int index)
{
    slq_error error;
    slq_notes *faults = NULL;
    const slq_code code = slq_verify(model, slq_sweep_design(designs, index), &faults, &error);
    if (code != SLQ_OK)
        return report_failure(code, &error);
    char which[32];
    snprintf(which, sizeof which, "design %d", index + 1);
    report_notes(path, slq_sweep_count(designs) > 1 ? which : NULL, faults);
    const bool holds = slq_notes_count(faults) == 0;
    slq_notes_destroy(faults);
    return holds ? STATUS_OK : STATUS_NO_RESULT;
}
