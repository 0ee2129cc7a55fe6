/* The pages of the settings for the kind of controller and for the requirements. */
#include "common/errors.h"
#include "dialogs/settings_page.h"
#include "session/command_line.h"
#include "session/model_edits.h"
#include "text/typed.h"

#include <math.h>

enum { PERIOD, DELAY, FEEDBACK, ORDER, DRIFT, KIND_COUNT };
enum { DECAY, DAMPING, SENSITIVITY, INPUT_RMS, OUTAGE, REQUIREMENT_COUNT };
enum { LARGEST_COUNT = 1000000 };

typedef struct {
    const char *name, *help;
} row_words;

static const row_words kind_words[KIND_COUNT] = {
    {"period, s", "The plant is read this often, and u is held in between."},
    {"delay, samples", "Every link reads this many samples late. It needs a period."},
    {"feedback", "The controller reads all states, or only the model's outputs y = C2 x."},
    {"order", "Each input group gets this many states of its own: a filter or an observer."},
    {"allow drift", "Lets a mode that costs nothing drift, such as a grid's common angle."},
};

static const row_words requirement_words[REQUIREMENT_COUNT] = {
    {"min decay", "Every pole decays at this rate or faster."},
    {"min damping", "Every pole has this damping or more, between 0 and 1."},
    {"max sensitivity", "The peak of each input's sensitivity. 1.3 gives 45° of phase margin."},
    {"max input RMS", "Under unit white noise. One for all inputs, or a list with commas."},
    {"max outage loss %", "With any one link lost, the cost stays this close to LQR's."},
};

static bool apply(session_state *session, controller_request request, slq_error *error)
{
    slq_model *draft = NULL;
    slq_code code = edit_copy_model(session, &draft, error);
    if (code == SLQ_OK)
        code = controller_request_apply(&request, draft, error);
    return edit_model(session, draft, code, error);
}

static int count_kinds(const session_state *session)
{
    (void)session;
    return KIND_COUNT;
}

static setting_row kind_row(const session_state *session, int index)
{
    const slq_model_data *plant = session->setup.model->data;
    const double numbers[KIND_COUNT] = {[PERIOD] = plant->period,
                                        [DELAY] = slq_layout_longest_delay(plant->layout),
                                        [ORDER] = plant->order};
    setting_row row = {say("%s", kind_words[index].name), say("%s", kind_words[index].help),
                       say_exactly(numbers[index] > 0 ? numbers[index] : (double)NAN), "none",
                       true};
    if (index == PERIOD)
        row.unset = plant->dt > 0 ? "the model's dt" : "continuous";
    if (index == FEEDBACK)
        row.value = say("%s", plant->feedback == SLQ_FEEDBACK_OUTPUT ? "output" : "state");
    if (index == DRIFT)
        row.value = say("%s", plant->allow_drift ? "on" : "off");
    return row;
}

static bool set_kind(session_state *session, int index, double value, slq_error *error)
{
    if (index == DRIFT) {
        slq_model *draft = NULL;
        slq_code code = edit_copy_model(session, &draft, error);
        if (code == SLQ_OK)
            slq_model_set_allow_drift(draft, value > 0);
        return edit_model(session, draft, code, error);
    }
    int count = index == PERIOD ? 0 : (int)value;
    return apply(session,
                 (controller_request){.has_period = index == PERIOD,
                                      .has_delay = index == DELAY,
                                      .has_feedback = index == FEEDBACK,
                                      .has_order = index == ORDER,
                                      .period = value,
                                      .feedback = count ? SLQ_FEEDBACK_OUTPUT : SLQ_FEEDBACK_STATE,
                                      .delay = count,
                                      .order = count},
                 error);
}

static bool step_kind(session_state *session, int index, int direction)
{
    const slq_model_data *plant = session->setup.model->data;
    const double next[KIND_COUNT] = {
        [PERIOD] = ldexp(plant->period, direction),
        [DELAY] = larger(0, slq_layout_longest_delay(plant->layout) + direction),
        [FEEDBACK] = plant->feedback == SLQ_FEEDBACK_STATE,
        [ORDER] = larger(0, plant->order + direction),
        [DRIFT] = !plant->allow_drift};
    bool is_switch = index == FEEDBACK || index == DRIFT;
    if (!is_switch && (direction == 0 || (index == PERIOD && plant->period == 0)))
        return false;
    slq_error error;
    if (!set_kind(session, index, next[index], &error))
        session_show_error(session, &error);
    return true;
}

static bool accept_kind(session_state *session, int index, const char *typed, slq_error *error)
{
    double value = *typed ? typed_number(typed, index == PERIOD ? "s" : "") : 0;
    if (index == PERIOD && !(value >= 0))
        return refuse_with(error, say("'%s' is no period", typed).text, "Type one such as 0.05.");
    if (index != PERIOD && !(value >= 0 && value <= LARGEST_COUNT && value == floor(value)))
        return refuse_with(error, say("'%s' is not a count", typed).text, "Type a whole number.");
    return set_kind(session, index, value, error);
}

static void reset_kind(session_state *session)
{
    const slq_model_data *file = session->files.original->data;
    const controller_request request = {.has_period = true,
                                        .has_feedback = true,
                                        .has_order = true,
                                        .has_delay =
                                            slq_layout_longest_delay(session_layout(session)) !=
                                            slq_layout_longest_delay(file->layout),
                                        .period = file->period,
                                        .feedback = file->feedback,
                                        .delay = slq_layout_longest_delay(file->layout),
                                        .order = file->order};
    slq_model *draft = NULL;
    slq_error error;
    slq_code code = edit_copy_model(session, &draft, &error);
    if (code == SLQ_OK) {
        slq_model_set_allow_drift(draft, file->allow_drift);
        code = controller_request_apply(&request, draft, &error);
    }
    if (!edit_model(session, draft, code, &error))
        session_show_error(session, &error);
}

const settings_page controller_page = {
    "Controller", "An empty line means none.", count_kinds, kind_row, step_kind, accept_kind,
    reset_kind};

static int count_requirements(const session_state *session)
{
    (void)session;
    return REQUIREMENT_COUNT;
}

/* What the design on show reaches; NaN where that is not known. */
static double reached(const session_state *session, int index)
{
    if (session->freshness != DESIGN_CURRENT)
        return (double)NAN;
    const slq_robustness *own = &session->design->data->robustness;
    double rms = (double)NAN;
    for (int k = 0; own->input_rms.data && k < own->input_rms.rows; k++)
        rms = fmax(rms, slq_entry(own->input_rms, k, 0));
    const double figures[REQUIREMENT_COUNT] = {
        own->decay_rate, own->damping, own->peak_sensitivity, rms,
        100 * (own->outage_cost / session->design->data->lqr_cost - 1)};
    return figures[index];
}

static setting_row requirement_row(const session_state *session, int index)
{
    const slq_requirements *require = &session->setup.model->data->require;
    const double limits[REQUIREMENT_COUNT] = {require->min_decay, require->min_damping,
                                              require->max_sensitivity, 0,
                                              require->max_outage_loss};
    setting_row row = {
        say("%s", requirement_words[index].name), say("%s", requirement_words[index].help),
        index == INPUT_RMS ? say_input_limits(require) : say_exactly(limits[index]), "none", true};
    if (!isnan(reached(session, index)))
        say_more(&row.help, " The design has %s.", say_number(reached(session, index), 3).text);
    return row;
}

static bool step_requirement(session_state *session, int index, int direction)
{
    (void)session;
    (void)index;
    (void)direction;
    return false;
}

static bool accept_requirement(session_state *session, int index, const char *typed,
                               slq_error *error)
{
    const char *texts[REQUIREMENT_COUNT] = {NULL};
    texts[index] = typed;
    const requirement_request require = {texts[DECAY], texts[DAMPING], texts[SENSITIVITY],
                                         texts[OUTAGE], texts[INPUT_RMS]};
    return apply(session, (controller_request){.require = require}, error);
}

static void reset_requirements(session_state *session)
{
    slq_model *draft = NULL;
    slq_error error;
    slq_code code = edit_copy_model(session, &draft, &error);
    if (code == SLQ_OK)
        code = slq_model_set_requirements(draft, &session->files.original->data->require, &error);
    if (!edit_model(session, draft, code, &error))
        session_show_error(session, &error);
}

const settings_page requirements_page = {
    "Requirements",   "An empty line lifts it.", count_requirements, requirement_row,
    step_requirement, accept_requirement,        reset_requirements};
