#include "common/errors.h"

#include <string.h>

bool refuse_with(slq_error *error, const char *cause, const char *advice)
{
    *error = (slq_error){.line = 0};
    strncat(error->cause, cause, sizeof error->cause - 1);
    strncat(error->advice, advice, sizeof error->advice - 1);
    return false;
}

bool out_of_memory(slq_error *error)
{
    return refuse_with(error, "there is not enough memory", "Close other programs, and try again.");
}
