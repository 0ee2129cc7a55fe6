/* The key under which a run is cached. */
#ifndef SLQ_SESSION_SAME_OPTIONS_H
#define SLQ_SESSION_SAME_OPTIONS_H

#include "sparselq.h"

/* Whether runs on one model with these options give the same result. */
bool same_options(const slq_options *first, const slq_options *second);

#endif
