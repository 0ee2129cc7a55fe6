/* A CSV file, with each choice of header and index. */
#include "io/matrix/csv.h"
#include "fuzz.h"
#include "io/text/source.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    for (label_choice choice = LABELS_DETECT; choice <= LABELS_PRESENT; choice++) {
        slq_error error = {0};
        reader in = {.label = "input", .error = &error};
        source table;
        written_matrix result;
        const bool done = source_copy(&in, (const char *)bytes, length, &table) &&
                          csv_read(&in, table.text, "A", (csv_options){choice, choice}, &result);
        finish_matrix(&in, done ? &result : NULL);
        free(table.text);
    }
    return 0;
}
