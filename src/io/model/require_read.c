#include "io/model/require_read.h"

#include "io/yaml/values.h"
#include "linalg/matrix.h"
#include "model/requirements.h"

static bool read_limit(reader *in, const node *value, requirement_kind kind, double *limit)
{
    return read_number(in, value, REQUIREMENT_KEYS[kind], limit) &&
           reader_adopt(in, value->at, requirement_check(kind, *limit, in->error));
}

static bool read_input_limits(reader *in, const node *value, int inputs, slq_requirements *require)
{
    const bool is_list = value->kind == NODE_LIST;
    const matrix limits = matrix_new(&in->pool, is_list ? value->count : 1, 1);
    if (!limits.data)
        return reader_no_memory(in);
    for (int k = 0; k < limits.rows; k++)
        if (!read_limit(in, is_list ? &value->items[k] : value, REQUIRE_MAX_INPUT_RMS,
                        &AT(limits, k, 0)))
            return false;
    require->max_input_rms = limits;
    return reader_adopt(in, value->at, slq_requirements_check(require, inputs, in->error));
}

/* Other unknown keys are warnings, but a requirement that is misspelt must not go unmet. */
static bool knows_every_key(reader *in, const node *mapping)
{
    for (int k = 0; mapping->kind == NODE_MAPPING && k < mapping->count; k++) {
        const node *key = node_key(mapping, k);
        requirement_kind kind = 0;
        while (kind < REQUIREMENT_COUNT && !node_is(key, REQUIREMENT_KEYS[kind]))
            kind++;
        if (kind == REQUIREMENT_COUNT)
            return READER_FAIL(in, key->at,
                               "The requirements are min_decay, min_damping, max_sensitivity, "
                               "max_input_rms and max_outage_loss.",
                               "there is no requirement '%s'", node_excerpt(key).text);
    }
    return true;
}

bool read_requirements(reader *in, const node *mapping, int inputs, slq_requirements *require)
{
    const node *values[REQUIREMENT_COUNT];
    slq_requirements_init(require);
    if (!mapping)
        return true;
    if (!knows_every_key(in, mapping) ||
        !read_fields(in, mapping, "require", REQUIREMENT_KEYS, REQUIREMENT_COUNT, values))
        return false;
    for (requirement_kind kind = 0; kind < REQUIRE_MAX_INPUT_RMS; kind++) {
        double limit = 0.0;
        if (!values[kind] || node_is_null(values[kind]))
            continue;
        if (!read_limit(in, values[kind], kind, &limit))
            return false;
        requirement_set(require, kind, limit);
    }
    const node *limits = values[REQUIRE_MAX_INPUT_RMS];
    return !limits || node_is_null(limits) || read_input_limits(in, limits, inputs, require);
}
