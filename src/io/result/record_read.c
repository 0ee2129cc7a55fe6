#include "io/result/record_read.h"

#include <limits.h>
#include <string.h>

bool read_record(reader *in, const node *mapping, const char *what, const char *const *keys,
                 int count, int required, const node **values)
{
    if (!read_fields(in, mapping, what, keys, count, values))
        return false;
    for (int k = 0; k < count; k++) {
        if (k < required && !values[k])
            return READER_FAIL(in, mapping->at, SOLVE_AGAIN, "%s has no '%s'", what, keys[k]);
        if (k >= required && values[k] && node_is_null(values[k]))
            values[k] = NULL;
    }
    return true;
}

bool read_optional_text(reader *in, const node *value, const char **text)
{
    return !value || read_text(in, value, node_key_of(value)->text, text);
}

bool read_optional_number(reader *in, const node *value, double *number)
{
    return !value || read_number(in, value, node_key_of(value)->text, number);
}

bool read_optional_count(reader *in, const node *value, int *count)
{
    return !value || read_integer(in, value, node_key_of(value)->text, 0, INT_MAX, count);
}

static const char *status_word(int index)
{
    return slq_status_name((slq_status)index);
}

static const char *stage_word(int index)
{
    return slq_stage_name((slq_stage)index);
}

static const char *objective_word(int index)
{
    return slq_objective_name((slq_objective)index);
}

static bool read_word(reader *in, const node *value, const char *what, const char *(*word)(int),
                      int first, int *index)
{
    for (*index = first; value->kind == NODE_SCALAR && word(*index); ++*index)
        if (strcmp(word(*index), value->text) == 0)
            return true;
    return READER_FAIL(in, value->at,
                       "If a later sparselq wrote the file, use that one. Otherwise solve again.",
                       "there is no %s '%s'", what, node_excerpt(value).text);
}

bool read_optional_stage(reader *in, const node *value, slq_stage *stage)
{
    int index = (int)*stage;
    const bool done = !value || read_word(in, value, "stage", stage_word, 0, &index);
    *stage = (slq_stage)index;
    return done;
}

bool read_optional_status(reader *in, const node *value, slq_status *status)
{
    int index = (int)*status;
    const bool done = !value || read_word(in, value, "status", status_word, 0, &index);
    *status = (slq_status)index;
    return done;
}

bool read_optional_objective(reader *in, const node *value, slq_objective *objective)
{
    int index = (int)*objective;
    const bool done =
        !value || read_word(in, value, "objective", objective_word, SLQ_OBJECTIVE_BOUND, &index);
    *objective = (slq_objective)index;
    return done;
}
