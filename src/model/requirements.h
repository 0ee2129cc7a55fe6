/* The requirements as a table, for all that reads, writes or checks them. */
#ifndef SLQ_REQUIREMENTS_H
#define SLQ_REQUIREMENTS_H

#include "base/pool.h"
#include "sparselq.h"

typedef enum {
    REQUIRE_MIN_DECAY,
    REQUIRE_MIN_DAMPING,
    REQUIRE_MAX_SENSITIVITY,
    REQUIRE_MAX_OUTAGE_LOSS,
    REQUIRE_MAX_INPUT_RMS, /* the only one that may be a list; it stays the last */
    REQUIREMENT_COUNT,
} requirement_kind;

/* As in files. */
extern const char *const REQUIREMENT_KEYS[REQUIREMENT_COUNT];

/* For the kinds before REQUIRE_MAX_INPUT_RMS. */
double requirement_get(const slq_requirements *require, requirement_kind kind);
void requirement_set(slq_requirements *require, requirement_kind kind, double value);
/* SLQ_ERROR_ARGUMENT where a value is out of range, or NaN. */
slq_code requirement_check(requirement_kind kind, double value, slq_error *error);
/* Check the pool before use. */
slq_requirements requirements_clone(memory_pool *pool, const slq_requirements *require);
/* Those of `first`, and of `second` where the first has none. It shares their list. */
slq_requirements requirements_merge(const slq_requirements *first, const slq_requirements *second);

#endif
