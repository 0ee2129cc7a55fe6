#include "session/command_line.h"

#include "common/errors.h"
#include "session/model_edits.h"
#include "session/parameters.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

phrase say_exactly(double value)
{
    if (isnan(value))
        return say("%s", "");
    for (int digits = 6; digits < DBL_DECIMAL_DIG; digits++)
        if (strtod(say("%.*g", digits, value).text, NULL) == value)
            return say("%.*g", digits, value);
    return say("%.*g", DBL_DECIMAL_DIG, value);
}

phrase say_input_limits(const slq_requirements *require)
{
    phrase text = {""};
    for (int k = 0; require->max_input_rms.data && k < require->max_input_rms.rows; k++)
        say_more(&text, "%s%s", k ? "," : "",
                 say_exactly(slq_entry(require->max_input_rms, k, 0)).text);
    return text;
}

/* As one word of the shell, which no command takes for an option. */
static phrase say_quoted(const char *name)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./-";
    const char *quote = name[strspn(name, plain)] ? "'" : "";
    phrase text = say("%s%s", quote, *name == '-' ? "./" : "");
    for (; *name; name++)
        say_more(&text, *name == '\'' ? "'\\%c'" : "%c", *name);
    say_more(&text, "%s", quote);
    return text;
}

/* Adds the option where its value is not empty and not the model's own. Returns the value, or NULL
 * where it was left out. */
static const char *add_change(phrase *words, const char *option, const char *value, const char *own)
{
    if (!*value || strcmp(value, own) == 0)
        return NULL;
    say_more(words, " --%s %s", option, value);
    return value;
}

static void add_number(phrase *words, const char *option, double value)
{
    add_change(words, option, say_exactly(value).text, "");
}

static phrase say_sizes(const slq_layout *layout, slq_axis axis)
{
    phrase text = {""};
    for (int group = 0; group < slq_layout_groups(layout, axis); group++) {
        int size = 0;
        for (int entry = 0; entry < slq_layout_size(layout, axis); entry++)
            size += slq_layout_group_of(layout, axis, entry) == group;
        say_more(&text, "%s%d", group ? "," : "", size);
    }
    return text;
}

/* The options that take a text, in the order of `text_options`. */
enum { INPUTS, STATES, OUTPUTS, DECAY, DAMPING, SENSITIVITY, OUTAGE, RMS, TEXT_COUNT };
static const char *const text_options[TEXT_COUNT] = {
    "inputs",      "states",          "outputs",         "min-decay",
    "min-damping", "max-sensitivity", "max-outage-loss", "max-input-rms"};

static phrase say_text_option(const slq_model_data *plant, int option)
{
    static const slq_axis axes[] = {SLQ_INPUTS, SLQ_STATES, SLQ_OUTPUTS};
    const slq_requirements *require = &plant->require;
    const double limits[] = {require->min_decay, require->min_damping, require->max_sensitivity,
                             require->max_outage_loss};
    return option < DECAY ? say_sizes(plant->layout, axes[option])
           : option < RMS ? say_exactly(limits[option - DECAY])
                          : say_input_limits(require);
}

static controller_request add_kind(phrase *words, const slq_model_data *file,
                                   const slq_model_data *wanted)
{
    int delay = slq_layout_longest_delay(wanted->layout);
    controller_request kind = {.has_period = wanted->period > 0 && wanted->period != file->period,
                               .has_feedback = wanted->feedback != file->feedback,
                               .has_delay = delay != slq_layout_longest_delay(file->layout),
                               .has_order = wanted->order != file->order,
                               .allow_drift = wanted->allow_drift && !file->allow_drift,
                               .period = wanted->period,
                               .feedback = wanted->feedback,
                               .delay = delay,
                               .order = wanted->order};
    if (kind.has_period)
        add_number(words, "period", kind.period);
    if (kind.has_delay)
        add_number(words, "delay", kind.delay);
    if (kind.has_feedback)
        say_more(words, " --feedback %s",
                 kind.feedback == SLQ_FEEDBACK_OUTPUT ? "output" : "state");
    if (kind.has_order)
        add_number(words, "order", kind.order);
    if (kind.allow_drift)
        say_more(words, " --allow-drift");
    return kind;
}

/* The options that turn the file's model into the wanted one. They are tried out, and false means
 * that no options do so. */
static bool add_overrides(phrase *words, const shared_model *file, const shared_model *wanted)
{
    phrase texts[TEXT_COUNT];
    const char *values[TEXT_COUNT];
    for (int k = 0; k < TEXT_COUNT; k++) {
        texts[k] = say_text_option(wanted->data, k);
        values[k] =
            add_change(words, text_options[k], texts[k].text, say_text_option(file->data, k).text);
    }
    model_overrides given = {values[INPUTS], values[STATES],
                             add_kind(words, file->data, wanted->data)};
    given.controller.output_sizes = values[OUTPUTS];
    given.controller.require = (requirement_request){
        values[DECAY], values[DAMPING], values[SENSITIVITY], values[OUTAGE], values[RMS]};
    slq_error ignored;
    shared_model *tried = model_with_overrides(file, &given, &ignored);
    bool same = same_edits(tried, wanted);
    model_release(tried);
    return same;
}

static bool sets_parameter(const char *setting, const char *name)
{
    setting += strspn(setting, " \t");
    return strcspn(setting, " \t=") == strlen(name) && strncmp(setting, name, strlen(name)) == 0;
}

/* A model as a command line gives it: `model` has the settings of its parameters. */
typedef struct {
    const char *name;
    shared_model *model;
    const char *const *settings;
    int setting_count;
} named_model;

static void add_parameters(phrase *words, named_model file, const shared_model *wanted)
{
    for (int k = 0; k < slq_model_parameter_count(wanted->model); k++) {
        const slq_parameter *parameter = slq_model_parameter(wanted->model, k);
        phrase setting = {""};
        for (int i = 0; i < file.setting_count; i++)
            if (sets_parameter(file.settings[i], parameter->name))
                setting = say("%s", file.settings[i]);
        if (parameter_differs(file.model, parameter))
            setting = say("%s=%s", parameter->name, say_parameter(parameter).text);
        if (setting.text[0])
            say_more(words, " --set %s", say_quoted(setting.text).text);
    }
}

/* False where no options turn the file's model into the wanted one. */
static bool say_model(named_model file, const shared_model *wanted, phrase *words)
{
    if (!*file.name || !file.model)
        return false;
    *words = say_quoted(file.name);
    add_parameters(words, file, wanted);
    slq_error ignored;
    shared_model *set = model_merge_parameters(file.model, wanted, file.model, true, &ignored);
    const bool same = same_plant(set, wanted) && add_overrides(words, set, wanted);
    model_release(set);
    return same;
}

static void add_goal(phrase *words, const slq_options *options)
{
    if (options->goal == SLQ_GOAL_GAMMA)
        add_number(words, "gamma", options->gamma);
    if (options->goal == SLQ_GOAL_BLOCKS)
        add_number(words, "blocks", options->blocks);
    if (options->goal == SLQ_GOAL_MAX_LOSS)
        add_number(words, "max-loss", options->max_loss);
    for (int row = 0; options->goal == SLQ_GOAL_PATTERN && row < options->pattern.rows; row++) {
        say_more(words, "%s", row ? "/" : " --pattern ");
        for (int col = 0; col < options->pattern.cols; col++)
            say_more(words, "%d", slq_reads(options->pattern, row, col));
    }
}

static void add_search(phrase *words, const slq_options *options)
{
    if (options->objective != SLQ_OBJECTIVE_AUTOMATIC)
        say_more(words, " --objective %s", slq_objective_name(options->objective));
    if (options->method != SLQ_METHOD_AUTOMATIC)
        say_more(words, " --method %s", slq_method_name(options->method));
    add_number(words, "eta", options->eta);
    add_number(words, "xi", options->xi);
    if (options->start == SLQ_START_CONSTANT)
        add_number(words, "start", options->start_value);
    else if (options->start != SLQ_START_AUTOMATIC)
        say_more(words, " --start %s", options->start == SLQ_START_LQR ? "lqr" : "zero");
    if (options->max_iterations > 0)
        say_more(words, " --max-iter %d", options->max_iterations);
    add_number(words, "tol", options->tolerance);
    add_number(words, "warm-gamma", options->warm_gamma);
    add_number(words, "time-limit", options->time_limit);
    say_more(words, "%s%s%s%s", options->refine ? "" : " --no-refine",
             options->polish ? "" : " --no-polish", options->certify ? " --certify" : "",
             options->no_relaxation ? " --no-relaxation" : "");
}

static bool is_shown(const session_state *session, const slq_design *design)
{
    return same_pattern(slq_design_get(design)->pattern, session->design->data->pattern) &&
           slq_design_true_cost(design) == slq_design_true_cost(session->design->design);
}

/* Whether the command for this run would give the design on show. */
static bool gave_design(const session_state *session, const run_record *run)
{
    if (!run || run->stopped || run->outcome != SLQ_SOLVED || run->beaten || run->carried_over ||
        !same_problem(run->model, session->setup.model))
        return false;
    for (int i = 0; run_is_sweep(run) && i < slq_sweep_count(run->sweep); i++)
        if (is_shown(session, slq_sweep_design(run->sweep, i)))
            return true;
    return run->design && is_shown(session, run->design->design);
}

bool command_line_of(const session_state *session, phrase *command, slq_error *error)
{
    const model_file *files = &session->files;
    if (session->freshness != DESIGN_CURRENT)
        return refuse_with(error, "there is no finished design", "Wait for the run, or undo.");
    const run_record *run = session->run;
    for (int i = session->cache.count; !gave_design(session, run); run = session->cache.runs[--i])
        if (i == 0)
            return refuse_with(error, "no whole run with these settings gave this design",
                               "Solve again with r, or export it as it is with e.");
    phrase model;
    const named_model opened = {files->name.text, files->as_read, files->settings,
                                files->setting_count};
    const named_model saved = {files->saved_path.text, files->saved, NULL, 0};
    if (!say_model(opened, session->setup.model, &model) &&
        !say_model(saved, session->setup.model, &model))
        return refuse_with(error, "no file holds the model as it is now", "Save it with w.");
    *command = say("sparselq %s %s", run_is_sweep(run) ? "sweep" : "solve", model.text);
    add_goal(command, &run->options);
    add_search(command, &run->options);
    if (run_is_sweep(run))
        say_more(command, " | sparselq export - --blocks %d --format yaml",
                 session->design->data->blocks);
    /* Half of a phrase is left for the words around it. */
    return strlen(command->text) < sizeof command->text / 2 ||
           refuse_with(error, "the command is too long to show", "Export the design with e.");
}
