/* Whether options make sense together, and for a model. */
#ifndef SLQ_OPTIONS_H
#define SLQ_OPTIONS_H

#include "sparselq.h"

/* From this many states, the threads go to BLAS; below it, to independent solves. */
enum { LARGE_STATES = 160 };

/* Checks the options, which may be NULL, against the model and the memory that is left. Fills in
 * the model's defaults and the threads. */
slq_code options_settle(const slq_options *given, const slq_model *model, slq_options *options,
                        slq_error *error);
/* Refuses a run that the machine's memory, or the process's limit, cannot hold. */
slq_code memory_check(const slq_model *model, const slq_options *options, slq_error *error);
/* As many of the options' threads as a cap on the address space has room for. */
int memory_limit_threads(const slq_model *model, const slq_options *options);

#endif
