/* The two commands that open the explorer. */
#include "cli/lessons.h"
#include "cli/settings.h"
#include "explorer/explorer.h"

#include <unistd.h>

static exit_status open_explorer(const command_call *call, explorer_request *request)
{
    if (call_options(call, &request->options) ||
        call_controller(call, &request->open.given.controller))
        return STATUS_BAD_CALL;
    request->open.given.input_sizes = call->values[OPTION_INPUTS];
    request->open.given.state_sizes = call->values[OPTION_STATES];
    request->open.pattern = call->values[OPTION_PATTERN];
    request->open.settings = call->settings;
    request->open.setting_count = call->setting_count;
    request->mouse = !call->values[OPTION_NO_MOUSE];
    slq_error error = {0};
    const exit_status status = (exit_status)explorer_run(request, &error);
    if (status != STATUS_OK && error.cause[0])
        report_at(NULL, NULL, &error);
    return status;
}

exit_status command_explore(const command_call *call)
{
    explorer_request request = {
        .open = {.model = call_operand(call, 0), .design = call_operand(call, 1)}};
    static const option_id need_model[] = {
        OPTION_INPUTS,        OPTION_STATES,          OPTION_OUTPUTS,     OPTION_PATTERN,
        OPTION_PERIOD,        OPTION_DELAY,           OPTION_FEEDBACK,    OPTION_ORDER,
        OPTION_ALLOW_DRIFT,   OPTION_MIN_DECAY,       OPTION_MIN_DAMPING, OPTION_MAX_SENSITIVITY,
        OPTION_MAX_INPUT_RMS, OPTION_MAX_OUTAGE_LOSS, OPTION_SET};
    for (size_t k = 0; k < sizeof need_model / sizeof *need_model; k++)
        if (!request.open.model && call->values[need_model[k]])
            return REFUSE("Name the model that it is for.", "--%s needs a MODEL",
                          option_table[need_model[k]].name);
    return open_explorer(call, &request);
}

exit_status command_lesson(const command_call *call)
{
    explorer_request request = {.lessons = true, .lesson = call_operand(call, 0)};
    if (call_exclude(call, OPTION_CHECK, OPTION_PRINT, "Do one after the other.") != STATUS_OK)
        return STATUS_BAD_CALL;
    if (call->values[OPTION_CHECK])
        return lessons_check(request.lesson);
    if (call->values[OPTION_PRINT] || !isatty(STDOUT_FILENO))
        return lessons_print(request.lesson);
    return open_explorer(call, &request);
}
