/* Stands in for the rest of this folder in a build without libmatio. */
#include "base/error.h"

slq_code slq_model_import(const char *path, const char *const *choices, int choice_count,
                          slq_model **model, slq_error *error)
{
    (void)choices;
    (void)choice_count;
    *model = NULL;
    error_set(error, SLQ_ERROR_FILE,
              "Install libmatio-dev and build again with -Dmatio=enabled, as share/run does. Or "
              "paste the matrices into a YAML model.",
              "this sparselq was built without libmatio, so it cannot read MAT-files");
    error_place(error, path, 0, 0);
    return SLQ_ERROR_FILE;
}
