/* A model is refused clearly, or it can be saved and reads back the same. */
#include "fuzz.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_TO_SAVE = 64 };

static void require_round_trip(const slq_model *model)
{
    const slq_model_data *data = slq_model_get(model);
    char *text = NULL;
    slq_model *again = NULL;
    slq_error error;
    require(slq_model_text(model, &text, &error) == SLQ_OK, "a model can be saved");
    require(slq_model_parse(text, strlen(text), "saved", &again, &error) == SLQ_OK, text);
    require(strcmp(data->fingerprint, slq_model_get(again)->fingerprint) == 0,
            "saving keeps the matrices");
    require(slq_layout_equal(data->layout, slq_model_get(again)->layout),
            "saving keeps the layout");
    slq_model_destroy(again);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    slq_model *model = NULL;
    slq_error error = {0};
    const slq_code code = slq_model_parse((const char *)bytes, length, "input", &model, &error);
    if (code != SLQ_OK)
        require_clear_refusal(code, &error);
    else if (slq_model_get(model)->states + slq_model_get(model)->inputs <= LARGEST_TO_SAVE)
        require_round_trip(model);
    slq_model_destroy(model);
    return 0;
}
