/* The page of the settings for the model's parameters. Without any, its one row says so. */
#include "dialogs/settings_page.h"
#include "session/command_line.h"
#include "session/model_edits.h"
#include "session/parameters.h"
#include "text/typed.h"

#include <math.h>
#include <string.h>

#define NO_PARAMETERS                                                                              \
    "A model's file can name numbers, as in parameters: {m: 2}, and use them in its matrices."

static const slq_parameter *parameter_at(const session_state *session, int index)
{
    return slq_model_parameter(session->setup.model->model, index);
}

static int count_rows(const session_state *session)
{
    return larger(1, slq_model_parameter_count(session->setup.model->model));
}

/* Only a plain number is scaled by the arrows, so that no formula is lost by a slip. */
static bool is_scalable(const slq_parameter *parameter)
{
    return isnormal(typed_number(parameter->formula, ""));
}

static setting_row row_at(const session_state *session, int index)
{
    const slq_parameter *parameter = parameter_at(session, index);
    if (!parameter)
        return (setting_row){.name = say("no parameters"), .help = say(NO_PARAMETERS), .unset = ""};
    setting_row row = {.name = say("%s", parameter->name),
                       .value = say_parameter(parameter),
                       .unset = "a list of numbers"};
    row.retypes = !strchr(row.value.text, '\n');
    if (is_scalable(parameter))
        row.help = say("←→ halve and double it. ");
    else if (!isnan(parameter->value))
        row.help = say("It comes to %s. ", say_number(parameter->value, 6).text);
    else if (parameter->rows * parameter->cols != 1)
        row.help = say("It is %d×%d. ", parameter->rows, parameter->cols);
    say_more(&row.help, "It takes a number, an expression, or {range: [1, 2]} for a polytope.");
    return row;
}

static bool accept_value(session_state *session, int index, const char *typed, slq_error *error)
{
    const slq_parameter *parameter = parameter_at(session, index);
    if (!parameter || !*typed)
        return true;
    const phrase setting = say("%s=%s", parameter->name, typed);
    slq_model *draft = NULL;
    const slq_code code = slq_model_with_parameters(
        session->setup.model->model, (const char *[]){setting.text}, 1, &draft, error);
    return edit_model(session, draft, code, error);
}

static bool step(session_state *session, int index, int direction)
{
    const slq_parameter *parameter = parameter_at(session, index);
    if (!parameter)
        return true;
    if (direction == 0 || !is_scalable(parameter))
        return false;
    slq_error error;
    if (!accept_value(session, index, say_exactly(ldexp(parameter->value, direction)).text, &error))
        session_show_error(session, &error);
    return true;
}

/* The other edits stay, where they fit. */
static void reset(session_state *session)
{
    const shared_model *original = session->files.original, *mine = session->setup.model;
    slq_error error;
    shared_model *unedited = model_unedited(session, &error);
    shared_model *merged = unedited && same_sizes(original, mine)
                               ? model_merge(unedited, mine, original, true, &error)
                               : NULL;
    slq_model *draft = NULL;
    const slq_code code = slq_model_copy((merged ? merged : original)->model, &draft, &error);
    model_release(merged);
    model_release(unedited);
    if (!edit_model(session, draft, code, &error))
        session_show_error(session, &error);
}

const settings_page parameters_page = {
    "Parameters", "An empty line changes nothing.", count_rows, row_at, step, accept_value, reset};
