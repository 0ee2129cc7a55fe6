/* A NumPy array, alone or in an archive. */
#include "fuzz.h"
#include "io/matrix/numpy_file.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    slq_error error = {0};
    reader in = {.label = "input", .error = &error};
    const source file = {malloc(length + 1), length};
    require(file.text, "there is memory for the input");
    memcpy(file.text, bytes, length);
    file.text[length] = '\0';
    written_matrix result = {.name = "A"};
    if (is_numpy_file(&file))
        finish_matrix(&in, numpy_read(&in, &file, "A", &result) ? &result : NULL);
    free(file.text);
    return 0;
}
