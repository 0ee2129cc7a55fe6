/* A script is refused clearly, or gives a finite plant whose parameters can be set. */
#include "fuzz.h"

static void require_settable(const slq_model *model)
{
    char setting[300];
    snprintf(setting, sizeof setting, "%s=2", slq_model_parameter(model, 0)->name);
    slq_model *changed = NULL;
    slq_error error = {0};
    const slq_code code =
        slq_model_with_parameters(model, (const char *[]){setting}, 1, &changed, &error);
    if (code != SLQ_OK)
        require_clear_refusal(code, &error);
    slq_model_destroy(changed);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    slq_model *model = NULL;
    slq_error error = {0};
    const slq_code code = slq_model_parse((const char *)bytes, length, "input.m", &model, &error);
    if (code != SLQ_OK) {
        require_clear_refusal(code, &error);
        return 0;
    }
    const slq_model_data *data = slq_model_get(model);
    require(matrix_is_finite(data->A[0]) && matrix_is_finite(data->B2[0]) &&
                matrix_is_finite(data->Q) && matrix_is_finite(data->R),
            "a plant holds finite numbers");
    if (slq_model_parameter_count(model) > 0)
        require_settable(model);
    slq_model_destroy(model);
    return 0;
}
