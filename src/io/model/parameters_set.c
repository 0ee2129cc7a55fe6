/* Setting a parameter edits the model's text, which is then read again. So a saved model keeps its
 * formulas, and has the new values. */
#include "io/expression/statements.h"
#include "io/model/model_read.h"
#include "io/text/characters.h"
#include "io/text/number.h"
#include "linalg/matrix.h"
#include "model/model.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

int slq_model_parameter_count(const slq_model *model)
{
    return model_get_origin(model)->parameters.count;
}

const slq_parameter *slq_model_parameter(const slq_model *model, int index)
{
    return index >= 0 && index < slq_model_parameter_count(model)
               ? &model_get_origin(model)->parameters.items[index]
               : NULL;
}

static slq_code refuse_name(const parameter_source *known, const char *name, size_t length,
                            slq_error *error)
{
    char list[400] = "";
    for (int k = 0; k < known->count; k++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", k ? ", " : "",
                 known->items[k].name);
    error_set(error, SLQ_ERROR_ARGUMENT, "It has none. Define them as in 'parameters: {m: 0.15}'.",
              "the model has no parameter '%s'", excerpt_of(name, length).text);
    if (known->count > 0)
        error_advise(error, "Set one of %s.", list);
    return SLQ_ERROR_ARGUMENT;
}

/* Fills values[k] for each parameter k that is set. */
static slq_code match_setting(const parameter_source *known, const char *setting,
                              const char **values, slq_error *error)
{
    const char *name = skip_blanks(setting),
               *advice = "Write NAME=VALUE, as in m=0.2, for each parameter by itself.";
    const size_t length = name_length(name);
    const char *equals = skip_blanks(name + length),
               *value = *equals == '=' ? skip_blanks(equals + 1) : "";
    if (!*value || strpbrk(value, "\n\r#%") || *find_outside_brackets(value, ",;=)]}"))
        return error_set(error, SLQ_ERROR_ARGUMENT, advice,
                         "'%s' does not give a parameter one value",
                         excerpt_of(setting, strlen(setting)).text);
    for (int k = 0; k < known->count; k++) {
        if (strlen(known->items[k].name) != length ||
            strncmp(known->items[k].name, name, length) != 0)
            continue;
        if (values[k])
            return error_set(error, SLQ_ERROR_ARGUMENT, "Keep one of the two.", "'%s' is set twice",
                             known->items[k].name);
        if (known->spans[k].end == 0)
            return error_set(
                error, SLQ_ERROR_ARGUMENT, "Write it as 'name: value' under 'parameters'.",
                "the value of '%s' cannot be found in the model's text", known->items[k].name);
        values[k] = value;
        return SLQ_OK;
    }
    return refuse_name(known, name, length, error);
}

/* YAML gets an expression in quotes, and a number or {range: ...} as it is. */
static char *put_value(char *end, const char *value, bool is_script)
{
    double number = 0.0;
    const bool quoted = !is_script && *value != '{' &&
                        number_parse(value, strlen(value), '.', &number) != NUMBER_FINITE;
    end = stpcpy(end, is_script ? "" : quoted ? " '" : " ");
    for (; *value; value++) {
        *end++ = *value;
        if (quoted && *value == '\'')
            *end++ = '\'';
    }
    return stpcpy(end, quoted ? "'" : "");
}

static void splice(const parameter_source *known, const char *const *values, char *end)
{
    for (size_t done = 0;;) {
        int next = -1;
        for (int k = 0; k < known->count; k++)
            if (values[k] && known->spans[k].start > done &&
                (next < 0 || known->spans[k].start < known->spans[next].start))
                next = k;
        if (next < 0) {
            memcpy(end, known->text + done, strlen(known->text + done) + 1);
            return;
        }
        memcpy(end, known->text + done, known->spans[next].start - done);
        end = put_value(end + (known->spans[next].start - done), values[next], known->is_script);
        done = known->spans[next].end;
    }
}

static slq_code read_text_of(const slq_model *model, const char *text, slq_model **read,
                             slq_error *error)
{
    const model_origin *origin = model_get_origin(model);
    reader in = {.label = origin->label, .folder = origin->parameters.folder, .error = error};
    source copy;
    if (source_copy(&in, text, strlen(text), &copy))
        (origin->parameters.is_script ? read_script : read_model)(&in, &copy,
                                                                  slq_model_get(model)->path, read);
    free(copy.text);
    return reader_finish(&in);
}

static bool same_limit(double first, double second)
{
    return first == second || (isnan(first) && isnan(second));
}

static bool same_requirements(const slq_model_data *first, const slq_model_data *second)
{
    const slq_requirements *a = &first->require, *b = &second->require;
    for (int k = 0; k < first->inputs && k < second->inputs; k++)
        if (!same_limit(slq_requirements_input_rms(a, k), slq_requirements_input_rms(b, k)))
            return false;
    return same_limit(a->min_decay, b->min_decay) && same_limit(a->min_damping, b->min_damping) &&
           same_limit(a->max_sensitivity, b->max_sensitivity) &&
           same_limit(a->max_outage_loss, b->max_outage_loss);
}

/* What was changed since `written` was read stays changed. The rest follows the new values. */
static slq_code keep_edits(const slq_model_data *written, const slq_model_data *edited,
                           slq_model *changed, slq_error *error)
{
    slq_code code = SLQ_OK;
    if (!same_limit(edited->gamma, written->gamma))
        slq_model_set_gamma(changed, edited->gamma);
    slq_model_set_objective(changed, edited->objective);
    slq_model_set_allow_drift(changed, edited->allow_drift);
    if (edited->dt != written->dt)
        code = slq_model_set_dt(changed, edited->dt, error);
    if (code == SLQ_OK && edited->period != written->period)
        code = slq_model_set_period(changed, edited->period, error);
    if (code == SLQ_OK && edited->order != written->order)
        code = slq_model_set_order(changed, edited->order, error);
    if (code == SLQ_OK && !slq_layout_equal(edited->layout, written->layout))
        code = slq_model_set_layout(changed, edited->layout, error);
    if (code == SLQ_OK && !same_requirements(edited, written))
        code = slq_model_set_requirements(changed, &edited->require, error);
    return code;
}

static bool same_weights(const slq_model_data *first, const slq_model_data *second)
{
    return matrix_equal(first->Q, second->Q) && matrix_equal(first->R, second->R) &&
           matrix_equal(first->N, second->N);
}

/* Each of Q, R and N follows the new values unless it was edited. */
static slq_code keep_weights(const slq_model_data *written, const slq_model_data *edited,
                             slq_model *changed, slq_error *error)
{
    const slq_model_data *fresh = slq_model_get(changed);
    return slq_model_set_weights(changed,
                                 matrix_equal(edited->Q, written->Q) ? fresh->Q : edited->Q,
                                 matrix_equal(edited->R, written->R) ? fresh->R : edited->R,
                                 matrix_equal(edited->N, written->N) ? fresh->N : edited->N, error);
}

/* A parameter may set the size of the plant. */
static slq_code check_edits_fit(const slq_model_data *written, const slq_model_data *edited,
                                const slq_model_data *changed, slq_error *error)
{
    const bool same_size = changed->states == edited->states && changed->inputs == edited->inputs &&
                           changed->outputs == edited->outputs;
    if (same_size ||
        (slq_layout_equal(edited->layout, written->layout) && same_weights(edited, written)))
        return SLQ_OK;
    return error_set(
        error, SLQ_ERROR_ARGUMENT, "Set the parameter first, and edit those after it.",
        "that changes the plant's size, so the edited groups, links or weights do not fit");
}

slq_code slq_model_with_parameters(const slq_model *model, const char *const *settings, int count,
                                   slq_model **changed, slq_error *error)
{
    const parameter_source *known = &model_get_origin(model)->parameters;
    *changed = NULL;
    if (count <= 0)
        return slq_model_copy(model, changed, error);
    memory_pool pool = {0};
    size_t size = known->count > 0 ? strlen(known->text) + 1 : 1;
    for (int k = 0; k < count; k++)
        size += 2 * strlen(settings[k]) + sizeof " ''";
    const char **values = POOL_ARRAY(&pool, const char *, known->count + 1);
    char *text = pool_take(&pool, size, 1);
    slq_code code = values && text ? SLQ_OK : error_no_memory(error);
    for (int k = 0; k < count && code == SLQ_OK; k++)
        code = match_setting(known, settings[k], values, error);
    slq_model *written = NULL;
    if (code == SLQ_OK) {
        splice(known, values, text);
        code = read_text_of(model, text, changed, error);
    }
    if (code == SLQ_OK)
        code = read_text_of(model, known->text, &written, error);
    if (code == SLQ_OK)
        code = check_edits_fit(slq_model_get(written), slq_model_get(model),
                               slq_model_get(*changed), error);
    if (code == SLQ_OK)
        code = keep_edits(slq_model_get(written), slq_model_get(model), *changed, error);
    if (code == SLQ_OK && !same_weights(slq_model_get(model), slq_model_get(written)))
        code = keep_weights(slq_model_get(written), slq_model_get(model), *changed, error);
    if (code != SLQ_OK) {
        slq_model_destroy(*changed);
        *changed = NULL;
    }
    slq_model_destroy(written);
    pool_release(&pool);
    return code;
}
