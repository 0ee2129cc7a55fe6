/* The check of a MAT-file's outer structure, which comes before libmatio sees it, and the reader of
 * its ss objects. */
#include "fuzz.h"
#include "io/mat/container.h"
#include "io/mat/parts.h"
#include "model/size_limits.h"

#include <string.h>

static void require_sound_part(void *context, const mat_variable *entry, const void *value)
{
    volatile double *last = context;
    require(strnlen(entry->name, MAT_NAME_SIZE) < MAT_NAME_SIZE && entry->rows > 0,
            "a part has a name and a size");
    if (entry->kind == VARIABLE_TEXT)
        require(strlen(value) <= MAX_NAME_BYTES, "a text fits a name");
    if (entry->kind == VARIABLE_MATRIX) /* for the sanitizer */
        *last = ((const double *)value)[entry->rows * entry->cols - 1];
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    long variables = 0;
    slq_error error = {0};
    if (mat_check_container(file_with(bytes, length), &variables, &error) == SLQ_OK)
        require(variables >= -1 && variables <= (long)length, "each variable takes some bytes");
    else
        require(*error.cause && *error.advice, "a refusal explains itself");
    double last = 0.0;
    part_list parts = {.list = require_sound_part, .context = &last};
    parts_of_systems(&parts, (byte_span){bytes, length, false});
    pool_release(&parts.pool);
    return 0;
}
