/* A design or a sweep is refused clearly, or it can be exported, and its YAML reads back. */
#include "fuzz.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_TO_EXPORT = 4096 };

static void require_same_gain(const slq_design *design, const char *text)
{
    slq_design *again = NULL;
    slq_error error;
    require(slq_design_load(file_with(text, strlen(text)), &again, &error) == SLQ_OK, text);
    require(matrix_distance(slq_design_get(design)->K, slq_design_get(again)->K) == 0.0,
            "saving keeps the gain");
    slq_design_destroy(again);
}

static void export_in_every_format(const slq_design *design)
{
    const slq_matrix K = slq_design_get(design)->K;
    for (slq_format format = 0; slq_format_name(format) && K.rows * K.cols <= LARGEST_TO_EXPORT;
         format++) {
        char *text = NULL;
        if (slq_design_text(design, format, &text, NULL) == SLQ_OK && format == SLQ_FORMAT_YAML)
            require_same_gain(design, text);
        free(text);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    slq_sweep *sweep = NULL;
    slq_error error = {0};
    const slq_code code = slq_sweep_load(file_with(bytes, length), &sweep, &error);
    if (code != SLQ_OK)
        require_clear_refusal(code, &error);
    for (int k = 0; code == SLQ_OK && k < slq_sweep_count(sweep); k++)
        export_in_every_format(slq_sweep_design(sweep, k));
    slq_sweep_destroy(sweep);
    return 0;
}
