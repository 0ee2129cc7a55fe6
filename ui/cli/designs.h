/* Design and sweep files, as check and export read them. */
#ifndef SLQ_CLI_DESIGNS_H
#define SLQ_CLI_DESIGNS_H

#include "cli/report.h"

/* A design is read as a sweep of one. `model_name` is the model of the same call, or NULL. */
exit_status designs_load(const char *path, const char *model_name, slq_sweep **designs);
/* Recomputes the claims of one design of the file, and prints each that does not hold. */
exit_status designs_verify(const slq_model *model, const char *path, const slq_sweep *designs,
                           int index);

#endif
