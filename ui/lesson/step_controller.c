#include "lesson/step_controller.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "common/controller_request.h"
#include "text/typed.h"

static bool apply(lesson_document *document, const yaml_node_t *node,
                  const controller_request *request, slq_model *model)
{
    slq_code code = controller_request_apply(request, model, document->error);
    if (code == SLQ_OK)
        code = slq_model_check(model, document->error);
    return code == SLQ_OK || document_blame(document, node, code);
}

/* These two leave the result alone where there is no node. */
static bool read_number(lesson_document *document, const yaml_node_t *node, const char *key,
                        double *number)
{
    if (!node)
        return true;
    const char *text = document_text(document, node, key);
    if (!text)
        return false;
    *number = typed_number(text, "");
    return *number >= 0.0 ||
           document_refuse(document, node, "Write a number such as 2, or 0 for none.",
                           "%s must be a number that is zero or more, not '%s'", key, text);
}

static bool read_count(lesson_document *document, const yaml_node_t *node, const char *key,
                       int *count)
{
    double number = *count;
    if (!read_number(document, node, key, &number))
        return false;
    if (number > INT_MAX || number > floor(number))
        return document_refuse(document, node, "Write a count such as 2.", "%s cannot be %g", key,
                               number);
    *count = (int)number;
    return true;
}

bool step_edit_controller(lesson_document *document, const yaml_node_t *node, slq_model *model)
{
    enum { PERIOD, DELAY, FEEDBACK, ORDER, KEY_COUNT };
    static const char *const keys[KEY_COUNT + 1] = {"period", "delay", "feedback", "order"};
    static const char *const feedbacks[] = {
        [SLQ_FEEDBACK_STATE] = "state", [SLQ_FEEDBACK_OUTPUT] = "output", NULL};
    const yaml_node_t *values[KEY_COUNT];
    if (!document_fields(document, node, "a controller", keys, values))
        return false;
    const int feedback =
        values[FEEDBACK] ? document_choice(document, values[FEEDBACK], keys[FEEDBACK], feedbacks)
                         : SLQ_FEEDBACK_STATE;
    if (feedback < 0)
        return false;
    controller_request request = {.has_period = values[PERIOD] != NULL,
                                  .has_delay = values[DELAY] != NULL,
                                  .has_feedback = values[FEEDBACK] != NULL,
                                  .has_order = values[ORDER] != NULL,
                                  .feedback = (slq_feedback)feedback};
    return read_number(document, values[PERIOD], keys[PERIOD], &request.period) &&
           read_count(document, values[DELAY], keys[DELAY], &request.delay) &&
           read_count(document, values[ORDER], keys[ORDER], &request.order) &&
           apply(document, node, &request, model);
}

bool step_edit_requirements(lesson_document *document, const yaml_node_t *node, slq_model *model)
{
    enum { KEY_COUNT = 5 };
    static const char *const keys[KEY_COUNT + 1] = {"min-decay", "min-damping", "max-sensitivity",
                                                    "max-input-rms", "max-outage-loss"};
    controller_request request = {0};
    const char **const texts[KEY_COUNT] = {
        &request.require.min_decay, &request.require.min_damping, &request.require.max_sensitivity,
        &request.require.max_input_rms, &request.require.max_outage_loss};
    const yaml_node_t *values[KEY_COUNT];
    if (!document_fields(document, node, "require", keys, values))
        return false;
    for (int k = 0; k < KEY_COUNT; k++) {
        if (!values[k])
            continue;
        const char *text = document_text(document, values[k], keys[k]);
        if (!text)
            return false;
        *texts[k] = strcmp(text, "none") == 0 ? "" : text;
    }
    return apply(document, node, &request, model);
}
