#include "sparselq.h"

const char *slq_version(void)
{
    return SLQ_VERSION;
}
