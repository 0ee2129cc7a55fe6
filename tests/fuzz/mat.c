/* The check of a MAT-file's outer structure, which comes before libmatio sees it. */
#include "fuzz.h"
#include "io/mat/container.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    long variables = 0;
    slq_error error = {0};
    if (mat_check_container(file_with(bytes, length), &variables, &error) == SLQ_OK)
        require(variables >= -1 && variables <= (long)length, "each variable takes some bytes");
    else
        require(*error.cause && *error.advice, "a refusal explains itself");
    return 0;
}
