#include "session/parameters.h"

#include "common/errors.h"
#include "session/command_line.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

phrase say_parameter(const slq_parameter *parameter)
{
    if (isnan(parameter->low))
        return say("%s", parameter->formula);
    return say("{range: [%s, %s]}", say_exactly(parameter->low).text,
               say_exactly(parameter->high).text);
}

static const slq_parameter *find_parameter(const shared_model *model, const char *name)
{
    for (int k = 0; k < slq_model_parameter_count(model->model); k++)
        if (strcmp(slq_model_parameter(model->model, k)->name, name) == 0)
            return slq_model_parameter(model->model, k);
    return NULL;
}

bool parameter_differs(const shared_model *model, const slq_parameter *parameter)
{
    const slq_parameter *own = find_parameter(model, parameter->name);
    return own && strcmp(say_parameter(own).text, say_parameter(parameter).text) != 0;
}

bool same_parameters(const shared_model *first, const shared_model *second)
{
    for (int k = 0; k < slq_model_parameter_count(first->model); k++)
        if (parameter_differs(second, slq_model_parameter(first->model, k)))
            return false;
    return true;
}

shared_model *model_merge_parameters(const shared_model *old, const shared_model *mine,
                                     shared_model *fresh, bool mine_wins, slq_error *error)
{
    if (same_parameters(mine, old))
        return model_hold(fresh);
    const int total = slq_model_parameter_count(mine->model);
    phrase *texts = calloc((size_t)total, sizeof *texts);
    const char **settings = (const char **)calloc((size_t)total, sizeof *settings);
    int count = 0;
    for (int k = 0; texts && settings && k < total; k++) {
        const slq_parameter *own = slq_model_parameter(mine->model, k);
        if (parameter_differs(old, own) && parameter_differs(fresh, own) &&
            (mine_wins || !parameter_differs(fresh, find_parameter(old, own->name)))) {
            texts[k] = say("%s=%s", own->name, say_parameter(own).text);
            settings[count++] = texts[k].text;
        }
    }
    slq_model *model = NULL;
    const slq_code code =
        texts && settings ? slq_model_with_parameters(fresh->model, settings, count, &model, error)
                          : fail_for_memory(error);
    free((void *)settings);
    free(texts);
    return model_share_edited(model, code, error);
}

shared_model *model_unedited(const session_state *session, slq_error *error)
{
    shared_model *original = session->files.original;
    return model_merge_parameters(original, session->setup.model, original, true, error);
}
