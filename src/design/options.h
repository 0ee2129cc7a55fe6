/* Whether options make sense together, and for a model. */
#ifndef SLQ_OPTIONS_H
#define SLQ_OPTIONS_H

#include "sparselq.h"

slq_code options_check(const slq_options *options, const slq_model *model, slq_error *error);
/* Refuses a run that the machine's memory, or the process's limit, cannot hold. */
slq_code memory_check(const slq_model *model, const slq_options *options, slq_error *error);
/* As many of the options' threads as a cap on the address space has room for. */
int memory_limit_threads(const slq_model *model, const slq_options *options);

#endif
