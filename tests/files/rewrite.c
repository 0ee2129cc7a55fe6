/* rewrite model|design FILE [STATE_SIZES]: reads a file and prints it again, through the library
 * alone and in the environment's locale, whose decimal mark goes to standard error. */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sparselq.h"

static slq_code regroup(slq_model *model, const char *sizes, slq_error *error)
{
    slq_layout *layout = NULL;
    slq_code code = slq_layout_copy(slq_model_get(model)->layout, &layout, error);
    if (code == SLQ_OK)
        code = slq_layout_set_sizes(layout, SLQ_STATES, sizes, error);
    if (code == SLQ_OK)
        code = slq_model_set_layout(model, layout, error);
    slq_layout_destroy(layout);
    return code;
}

static slq_code rewrite_model(const char *path, const char *sizes, char **text, slq_error *error)
{
    slq_model *model = NULL;
    slq_code code = slq_model_load(path, &model, error);
    if (code == SLQ_OK && sizes)
        code = regroup(model, sizes, error);
    if (code == SLQ_OK) {
        fprintf(stderr, " %s", slq_model_get(model)->fingerprint);
        code = slq_model_text(model, text, error);
    }
    slq_model_destroy(model);
    return code;
}

static slq_code rewrite_design(const char *path, char **text, slq_error *error)
{
    slq_design *design = NULL;
    slq_code code = slq_design_load(path, &design, error);
    if (code == SLQ_OK)
        code = slq_design_text(design, SLQ_FORMAT_YAML, text, error);
    slq_design_destroy(design);
    return code;
}

int main(int count, char **arguments)
{
    if (count < 3 || !setlocale(LC_ALL, ""))
        return 2;
    fputs(localeconv()->decimal_point, stderr);
    slq_error error;
    char *text = NULL;
    const slq_code code = strcmp(arguments[1], "model") == 0
                              ? rewrite_model(arguments[2], arguments[3], &text, &error)
                              : rewrite_design(arguments[2], &text, &error);
    fputs(code == SLQ_OK ? text : error.cause, code == SLQ_OK ? stdout : stderr);
    free(text);
    return code != SLQ_OK;
}
