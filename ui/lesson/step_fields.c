#include "lesson/step_fields.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "text/typed.h"

const char *const step_keys[KEY_COUNT + 1] = {
    [KEY_TITLE] = "title",
    [KEY_TEXT] = "text",
    [KEY_ANSWER] = "answer",
    [KEY_MODEL] = "model",
    [KEY_INPUTS] = "inputs",
    [KEY_STATES] = "states",
    [KEY_CONTROLLER] = "controller",
    [KEY_REQUIRE] = "require",
    [KEY_GAMMA] = "gamma",
    [KEY_BLOCKS] = "blocks",
    [KEY_MAX_LOSS] = "max-loss",
    [KEY_PATTERN] = "pattern",
    [KEY_METHOD] = "method",
    [KEY_OBJECTIVE] = "objective",
    [KEY_ETA] = "eta",
    [KEY_XI] = "xi",
    [KEY_START] = "start",
    [KEY_MAX_ITER] = "max-iter",
    [KEY_TOL] = "tol",
    [KEY_WARM_GAMMA] = "warm-gamma",
    [KEY_REFINE] = "refine",
    [KEY_POLISH] = "polish",
    [KEY_CERTIFY] = "certify",
    [KEY_PANEL] = "panel",
    [KEY_SWEEP] = "sweep",
    [KEY_CLAIMS] = "claims",
};

const char *field_text(step_reader *self, step_key key)
{
    return document_text(self->document, self->values[key], step_keys[key]);
}

bool field_succeeded(step_reader *self, step_key key, slq_code code)
{
    return code == SLQ_OK || document_blame(self->document, self->values[key], code);
}

bool field_words(step_reader *self, step_key key, const char **words)
{
    if (!self->values[key])
        return document_refuse(self->document, self->node, "Give every step a title and a text.",
                               "this step has no %s", step_keys[key]);
    *words = field_text(self, key);
    return *words != NULL;
}

bool field_number(step_reader *self, step_key key, number_range range, double *number)
{
    if (!self->values[key])
        return true;
    const char *text = field_text(self, key);
    if (!text)
        return false;
    *number = typed_number(text, key == KEY_MAX_LOSS ? "%" : "");
    const bool is_budget = key == KEY_BLOCKS || key == KEY_MAX_LOSS;
    if (*number > 0.0 || (*number == 0.0 && range == ZERO_OR_MORE) ||
        (!is_budget && strcmp(text, "auto") == 0))
        return true;
    return document_refuse(self->document, self->values[key],
                           is_budget ? "Write a number such as 5."
                                     : "Write a number such as 0.5 or 1/300, or auto.",
                           "%s must be a number %s, not '%s'", step_keys[key],
                           range == ABOVE_ZERO ? "above zero" : "that is zero or more", text);
}

bool field_count(step_reader *self, step_key key, number_range range, int *count)
{
    double number = *count;
    if (!field_number(self, key, range, &number))
        return false;
    if (number > INT_MAX || number > floor(number))
        return document_refuse(self->document, self->values[key], "Write a count such as 20.",
                               "%s cannot be %g", step_keys[key], number);
    *count = isnan(number) ? 0 : (int)number;
    return true;
}

bool field_choice(step_reader *self, step_key key, const char *const *words, int *index)
{
    if (self->values[key])
        *index = document_choice(self->document, self->values[key], step_keys[key], words);
    return *index >= 0;
}

bool field_flag(step_reader *self, step_key key, bool *flag)
{
    static const char *const words[] = {"false", "true", "no", "yes", NULL};
    int index = *flag;
    const bool known = field_choice(self, key, words, &index);
    *flag = index % 2 == 1;
    return known;
}
