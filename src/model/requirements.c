#include "model/requirements.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "linalg/matrix.h"

const char *const REQUIREMENT_KEYS[REQUIREMENT_COUNT] = {
    [REQUIRE_MIN_DECAY] = "min_decay",
    [REQUIRE_MIN_DAMPING] = "min_damping",
    [REQUIRE_MAX_SENSITIVITY] = "max_sensitivity",
    [REQUIRE_MAX_OUTAGE_LOSS] = "max_outage_loss",
    [REQUIRE_MAX_INPUT_RMS] = "max_input_rms",
};

static const struct {
    size_t offset;
    double least, most;
    const char *range, *advice;
} rules[REQUIREMENT_COUNT] = {
    [REQUIRE_MIN_DECAY] =
        {offsetof(slq_requirements, min_decay), 0.0, DBL_MAX, "0 or more",
         "Give the rate at which the slowest pole must decay: 0.5 keeps every pole left of -0.5."},
    [REQUIRE_MIN_DAMPING] = {offsetof(slq_requirements, min_damping), 0.0, 1.0, "from 0 to 1",
                             "Give a damping ratio, such as 0.05 for 5 %."},
    [REQUIRE_MAX_SENSITIVITY] =
        {offsetof(slq_requirements, max_sensitivity), 1.0, DBL_MAX, "1 or more",
         "No loop has a peak below 1. Give a factor, and not decibels: 1.3 to 2 is usual."},
    [REQUIRE_MAX_OUTAGE_LOSS] =
        {offsetof(slq_requirements, max_outage_loss), 0.0, DBL_MAX, "0 or more",
         "Give the per cent over LQR's cost that is allowed with one link lost."},
    [REQUIRE_MAX_INPUT_RMS] =
        {offsetof(slq_requirements, max_input_rms), DBL_MIN, DBL_MAX, "more than 0",
         "Give the RMS that an input may have under unit white noise, in that input's units."},
};

double requirement_get(const slq_requirements *require, requirement_kind kind)
{
    assert(kind < REQUIRE_MAX_INPUT_RMS);
    double value;
    memcpy(&value, (const char *)require + rules[kind].offset, sizeof value);
    return value;
}

void requirement_set(slq_requirements *require, requirement_kind kind, double value)
{
    assert(kind < REQUIRE_MAX_INPUT_RMS);
    memcpy((char *)require + rules[kind].offset, &value, sizeof value);
}

slq_code requirement_check(requirement_kind kind, double value, slq_error *error)
{
    if (value >= rules[kind].least && value <= rules[kind].most)
        return SLQ_OK;
    return error_set(error, SLQ_ERROR_ARGUMENT, rules[kind].advice, "%s must be %s, but is %g",
                     REQUIREMENT_KEYS[kind], isfinite(value) ? rules[kind].range : "finite", value);
}

void slq_requirements_init(slq_requirements *require)
{
    *require = (slq_requirements){0};
    for (requirement_kind kind = 0; kind < REQUIRE_MAX_INPUT_RMS; kind++)
        requirement_set(require, kind, NAN);
}

bool slq_requirements_any(const slq_requirements *require)
{
    for (requirement_kind kind = 0; kind < REQUIRE_MAX_INPUT_RMS; kind++)
        if (!isnan(requirement_get(require, kind)))
            return true;
    return require->max_input_rms.data != NULL;
}

double slq_requirements_input_rms(const slq_requirements *require, int input)
{
    const matrix limits = require->max_input_rms;
    return limits.data ? AT(limits, limits.rows > 1 ? input : 0, 0) : (double)NAN;
}

slq_code slq_requirements_check(const slq_requirements *require, int inputs, slq_error *error)
{
    slq_code code = SLQ_OK;
    for (requirement_kind kind = 0; kind < REQUIRE_MAX_INPUT_RMS && code == SLQ_OK; kind++)
        if (!isnan(requirement_get(require, kind)))
            code = requirement_check(kind, requirement_get(require, kind), error);
    const matrix limits = require->max_input_rms;
    if (code != SLQ_OK || !limits.data)
        return code;
    if (limits.cols != 1 || (limits.rows != 1 && limits.rows != inputs))
        return error_set(error, SLQ_ERROR_ARGUMENT,
                         "Give one number for all inputs, or one for each.",
                         "max_input_rms has %d numbers, but the plant has %d input%s",
                         limits.rows * limits.cols, inputs, inputs == 1 ? "" : "s");
    for (int k = 0; k < limits.rows && code == SLQ_OK; k++)
        code = requirement_check(REQUIRE_MAX_INPUT_RMS, AT(limits, k, 0), error);
    return code;
}

slq_requirements requirements_clone(memory_pool *pool, const slq_requirements *require)
{
    slq_requirements clone = *require;
    clone.max_input_rms = matrix_clone(pool, require->max_input_rms);
    return clone;
}

slq_requirements requirements_merge(const slq_requirements *first, const slq_requirements *second)
{
    slq_requirements merged = *first;
    for (requirement_kind kind = 0; kind < REQUIRE_MAX_INPUT_RMS; kind++)
        if (isnan(requirement_get(first, kind)))
            requirement_set(&merged, kind, requirement_get(second, kind));
    if (!merged.max_input_rms.data)
        merged.max_input_rms = second->max_input_rms;
    return merged;
}
