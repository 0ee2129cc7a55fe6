/* A matrix as it is pasted from MATLAB or NumPy. */
#include "fuzz.h"
#include "io/matrix/matrix_text.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    slq_error error = {0};
    reader in = {.label = "input", .error = &error};
    source text;
    written_matrix result;
    bool done = source_copy(&in, (const char *)bytes, length, &text);
    const node scalar = {
        .text = text.text, .at = {1, 1}, .count = (int)text.length, .verbatim = true};
    done = done && matrix_text_read(&in, &scalar, "A", &result);
    finish_matrix(&in, done ? &result : NULL);
    free(text.text);
    return 0;
}
