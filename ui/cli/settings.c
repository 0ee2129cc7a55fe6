#include "cli/settings.h"

#include "text/phrase.h"
#include "text/typed.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static bool in_range(double number, number_range range)
{
    return range == ABOVE_ZERO ? number > 0 : number >= 0;
}

exit_status option_number(option_id option, const char *text, number_range range, double *number)
{
    if (!text)
        return STATUS_OK;
    *number = typed_number(text, option == OPTION_MAX_LOSS ? "%" : "");
    if (in_range(*number, range))
        return STATUS_OK;
    return REFUSE(strchr(text, ',') ? "Give one number, with a decimal point, as in 0.5."
                                    : "Write it as in 2, 0.5, 1e-3 or 1/300.",
                  "--%s needs a finite number %s, not '%s'", option_table[option].name,
                  range == ABOVE_ZERO ? "above 0" : "of 0 or more", say_excerpt(text).text);
}

exit_status option_count(option_id option, const char *text, number_range range, int *count)
{
    if (!text)
        return STATUS_OK;
    const double number = typed_number(text, "");
    if (!in_range(number, range) || number != floor(number) || number > INT_MAX)
        return REFUSE("Write it as in 12.", "--%s needs a whole number from %d to %d, not '%s'",
                      option_table[option].name, range == ABOVE_ZERO, INT_MAX,
                      say_excerpt(text).text);
    *count = (int)number;
    return STATUS_OK;
}

exit_status option_method(const char *text, slq_method *method)
{
    slq_error error;
    const slq_code code = text ? slq_method_parse(text, method, &error) : SLQ_OK;
    return code == SLQ_OK ? STATUS_OK : report_failure(code, &error);
}

static exit_status read_objective(const char *text, slq_objective *objective)
{
    if (!text)
        return STATUS_OK;
    for (*objective = 0; slq_objective_name(*objective); ++*objective)
        if (*objective != SLQ_OBJECTIVE_AUTOMATIC &&
            strcmp(text, slq_objective_name(*objective)) == 0)
            return STATUS_OK;
    return REFUSE("Use --objective bound or --objective h2.", "there is no objective '%s'",
                  say_excerpt(text).text);
}

static exit_status read_start(const char *text, slq_options *options)
{
    if (!text)
        return STATUS_OK;
    if (strcmp(text, "zero") == 0) {
        options->start = SLQ_START_ZERO;
    } else if (strcmp(text, "lqr") == 0) {
        options->start = SLQ_START_LQR;
    } else {
        options->start = SLQ_START_CONSTANT;
        options->start_value = typed_number(text, "");
        if (isnan(options->start_value))
            return REFUSE("Use --start zero, --start lqr or a number, as in --start 50.",
                          "there is no start '%s'", say_excerpt(text).text);
    }
    return STATUS_OK;
}

static exit_status read_goal(const command_call *call, slq_options *options)
{
    static const struct {
        option_id option;
        slq_goal goal;
    } goals[] = {{OPTION_GAMMA, SLQ_GOAL_GAMMA},
                 {OPTION_BLOCKS, SLQ_GOAL_BLOCKS},
                 {OPTION_MAX_LOSS, SLQ_GOAL_MAX_LOSS},
                 {OPTION_PATTERN, SLQ_GOAL_PATTERN}};
    for (size_t k = 0; k < sizeof goals / sizeof *goals; k++) {
        for (size_t earlier = 0; earlier < k; earlier++)
            if (call_exclude(call, goals[earlier].option, goals[k].option,
                             "Each says by itself what to find: keep one of them."))
                return STATUS_BAD_CALL;
        if (call->values[goals[k].option])
            options->goal = goals[k].goal;
    }
    return STATUS_OK;
}

exit_status call_options(const command_call *call, slq_options *options)
{
    slq_options_init(options);
    const char *const *text = call->values;
    if (option_number(OPTION_GAMMA, text[OPTION_GAMMA], ZERO_OR_MORE, &options->gamma) ||
        option_count(OPTION_BLOCKS, text[OPTION_BLOCKS], ZERO_OR_MORE, &options->blocks) ||
        option_number(OPTION_MAX_LOSS, text[OPTION_MAX_LOSS], ZERO_OR_MORE, &options->max_loss) ||
        option_number(OPTION_ETA, text[OPTION_ETA], ABOVE_ZERO, &options->eta) ||
        option_number(OPTION_XI, text[OPTION_XI], ABOVE_ZERO, &options->xi) ||
        option_count(OPTION_MAX_ITER, text[OPTION_MAX_ITER], ABOVE_ZERO,
                     &options->max_iterations) ||
        option_number(OPTION_TOL, text[OPTION_TOL], ABOVE_ZERO, &options->tolerance) ||
        option_number(OPTION_WARM_GAMMA, text[OPTION_WARM_GAMMA], ZERO_OR_MORE,
                      &options->warm_gamma) ||
        option_number(OPTION_TIME_LIMIT, text[OPTION_TIME_LIMIT], ABOVE_ZERO,
                      &options->time_limit) ||
        option_count(OPTION_THREADS, text[OPTION_THREADS], ABOVE_ZERO, &options->threads))
        return STATUS_BAD_CALL;
    options->refine = !call->values[OPTION_NO_REFINE];
    options->polish = !call->values[OPTION_NO_POLISH];
    options->no_relaxation = call->values[OPTION_NO_RELAXATION] != NULL;
    options->certify = call->values[OPTION_CERTIFY] != NULL;
    if (read_goal(call, options) || read_start(call->values[OPTION_START], options) ||
        read_objective(call->values[OPTION_OBJECTIVE], &options->objective))
        return STATUS_BAD_CALL;
    return option_method(call->values[OPTION_METHOD], &options->method);
}

exit_status call_apply_partition(const command_call *call, slq_model *model)
{
    const char *inputs = call->values[OPTION_INPUTS], *states = call->values[OPTION_STATES];
    if (!inputs && !states)
        return STATUS_OK;
    slq_error error;
    slq_layout *layout = NULL;
    const char *place = NULL;
    slq_code code = slq_layout_copy(slq_model_get(model)->layout, &layout, &error);
    if (code == SLQ_OK && inputs) {
        place = "sparselq: --inputs";
        code = slq_layout_set_sizes(layout, SLQ_INPUTS, inputs, &error);
    }
    if (code == SLQ_OK && states) {
        place = "sparselq: --states";
        code = slq_layout_set_sizes(layout, SLQ_STATES, states, &error);
    }
    if (code == SLQ_OK)
        code = slq_model_set_layout(model, layout, &error);
    slq_layout_destroy(layout);
    if (code == SLQ_OK)
        return STATUS_OK;
    report_at(place, NULL, &error);
    return STATUS_BAD_CALL;
}

exit_status call_controller(const command_call *call, controller_request *request)
{
    const char *const *text = call->values, *feedback = text[OPTION_FEEDBACK];
    *request = (controller_request){.has_period = text[OPTION_PERIOD] != NULL,
                                    .has_feedback = feedback != NULL,
                                    .has_delay = text[OPTION_DELAY] != NULL,
                                    .has_order = text[OPTION_ORDER] != NULL,
                                    .allow_drift = text[OPTION_ALLOW_DRIFT] != NULL,
                                    .output_sizes = text[OPTION_OUTPUTS],
                                    .require = {.min_decay = text[OPTION_MIN_DECAY],
                                                .min_damping = text[OPTION_MIN_DAMPING],
                                                .max_sensitivity = text[OPTION_MAX_SENSITIVITY],
                                                .max_outage_loss = text[OPTION_MAX_OUTAGE_LOSS],
                                                .max_input_rms = text[OPTION_MAX_INPUT_RMS]}};
    for (option_id option = OPTION_MIN_DECAY; option <= OPTION_MAX_OUTAGE_LOSS; option++)
        if (text[option] && !*text[option])
            return REFUSE("Write it as in 2, 0.5 or 1e-3.", "--%s needs a number",
                          option_table[option].name);
    if (feedback && strcmp(feedback, "output") == 0)
        request->feedback = SLQ_FEEDBACK_OUTPUT;
    else if (feedback && strcmp(feedback, "state") != 0)
        return REFUSE("Use --feedback state or --feedback output.", "there is no feedback '%s'",
                      say_excerpt(feedback).text);
    if (option_number(OPTION_PERIOD, text[OPTION_PERIOD], ABOVE_ZERO, &request->period) ||
        option_count(OPTION_DELAY, text[OPTION_DELAY], ZERO_OR_MORE, &request->delay))
        return STATUS_BAD_CALL;
    return option_count(OPTION_ORDER, text[OPTION_ORDER], ZERO_OR_MORE, &request->order);
}

static exit_status apply_controller(const command_call *call, slq_model *model)
{
    controller_request request;
    slq_error error;
    if (call_controller(call, &request) != STATUS_OK)
        return STATUS_BAD_CALL;
    /* A design that is checked brings its own period. */
    const bool complete = call->command != COMMAND_CHECK || call->operand_count < 2;
    if (controller_request_apply(&request, model, &error) != SLQ_OK ||
        (complete && slq_model_check(model, &error) != SLQ_OK)) {
        report_at(NULL, NULL, &error);
        return STATUS_BAD_CALL;
    }
    if (request.output_sizes && slq_model_get(model)->feedback == SLQ_FEEDBACK_STATE)
        report_text("warning", "Add --feedback output.",
                    "--outputs has no effect under state feedback");
    return STATUS_OK;
}

exit_status call_read_model(const command_call *call, const char *name, slq_model **model)
{
    slq_error error;
    if (load_with_settings(name, call->settings, call->setting_count, model, &error) == SLQ_OK)
        return STATUS_OK;
    report_at(NULL, NULL, &error);
    return STATUS_BAD_CALL;
}

exit_status call_load_model(const command_call *call, const char *name, slq_model **model)
{
    if (call_read_model(call, name, model) != STATUS_OK)
        return STATUS_BAD_CALL;
    report_notes(NULL, "warning", slq_model_get(*model)->notes);
    return call_apply_partition(call, *model) ? STATUS_BAD_CALL : apply_controller(call, *model);
}
