/* Errors that the program raises itself. The functions return a failure, for the caller to return.
 */
#ifndef SLQ_COMMON_ERRORS_H
#define SLQ_COMMON_ERRORS_H

#include "sparselq.h"

/* An error with no file or line. */
bool refuse_with(slq_error *error, const char *cause, const char *advice);
bool out_of_memory(slq_error *error);

static inline slq_code fail_for_memory(slq_error *error)
{
    out_of_memory(error);
    return SLQ_ERROR_MEMORY;
}

#endif
