#include "common/requirement_request.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/errors.h"

static slq_code refuse(const char *name, const char *text, slq_error *error)
{
    *error = (slq_error){0};
    snprintf(error->cause, sizeof error->cause, "%s needs a finite number, not '%.200s'", name,
             text);
    snprintf(error->advice, sizeof error->advice, "Write it as in 2, 0.5 or 1e-3.");
    return SLQ_ERROR_ARGUMENT;
}

/* Reads a number, and moves on past it and the spaces after it. NaN where there is none. */
static double next_number(const char **text)
{
    char *end = NULL;
    const double number = strtod(*text, &end);
    const bool read = end != *text && isfinite(number);
    *text = end + strspn(end, " ");
    return read ? number : (double)NAN;
}

static slq_code read_limit(const char *name, const char *text, const char *suffix, double *limit,
                           slq_error *error)
{
    if (!text)
        return SLQ_OK;
    const char *rest = text;
    *limit = next_number(&rest);
    return !*text || (!isnan(*limit) && (!*rest || strcmp(rest, suffix) == 0))
               ? SLQ_OK
               : refuse(name, text, error);
}

/* The caller destroys the list. */
static slq_code read_list(const char *text, slq_matrix *list, slq_error *error)
{
    int count = 1;
    for (const char *comma = text; (comma = strchr(comma, ',')); comma++)
        count++;
    *list = slq_matrix_create(count, 1);
    if (!list->data) {
        out_of_memory(error);
        return SLQ_ERROR_MEMORY;
    }
    const char *rest = text;
    for (int k = 0; k < count; k++, rest++) {
        list->data[k] = next_number(&rest);
        if (isnan(list->data[k]) || *rest != (k + 1 < count ? ',' : '\0'))
            return refuse("max-input-rms", text, error);
    }
    return SLQ_OK;
}

slq_code requirement_request_apply(const requirement_request *request, slq_model *model,
                                   slq_error *error)
{
    const char *const rms = request->max_input_rms;
    if (!request->min_decay && !request->min_damping && !request->max_sensitivity &&
        !request->max_outage_loss && !rms)
        return SLQ_OK;
    slq_requirements require = slq_model_get(model)->require;
    slq_matrix list = {0};
    slq_code code = read_limit("min-decay", request->min_decay, "", &require.min_decay, error);
    if (code == SLQ_OK)
        code = read_limit("min-damping", request->min_damping, "", &require.min_damping, error);
    if (code == SLQ_OK)
        code = read_limit("max-sensitivity", request->max_sensitivity, "", &require.max_sensitivity,
                          error);
    if (code == SLQ_OK)
        code = read_limit("max-outage-loss", request->max_outage_loss, "%",
                          &require.max_outage_loss, error);
    if (code == SLQ_OK && rms && *rms)
        code = read_list(rms, &list, error);
    if (rms)
        require.max_input_rms = list;
    if (code == SLQ_OK)
        code = slq_model_set_requirements(model, &require, error);
    slq_matrix_destroy(&list);
    return code;
}
