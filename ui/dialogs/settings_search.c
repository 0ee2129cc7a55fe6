/* The options of a run, from one table. */
#include "common/errors.h"
#include "common/traits.h"
#include "dialogs/settings_page.h"
#include "session/edits.h"
#include "session/session.h"
#include "text/typed.h"

#include <math.h>
#include <string.h>

enum { LARGEST_COUNT = 1000000000 };

typedef enum { NUMBER, COUNT, SWITCH, METHOD, OBJECTIVE, START, PATTERN } form;

typedef struct {
    const char *name, *help;
    size_t offset;
    form form;
    int goal; /* the goal that a value sets, or NO_GOAL; a goal's value may be zero */
} setting_entry;

enum { NO_GOAL = -1 };
#define FIELD(name) offsetof(slq_options, name)

static const setting_entry settings[] = {
    {"γ", "The price of one block. A higher γ gives a sparser gain.", FIELD(gamma), NUMBER,
     SLQ_GOAL_GAMMA},
    {"or at most, blocks", "In place of γ: the least true cost with at most this many blocks.",
     FIELD(blocks), COUNT, SLQ_GOAL_BLOCKS},
    {"or at most, loss %",
     "In place of γ: the fewest blocks within this many per cent of LQR's cost.", FIELD(max_loss),
     NUMBER, SLQ_GOAL_MAX_LOSS},
    {"or a topology", "In place of γ: full, diagonal, or block rows such as 10/01.", 0, PATTERN,
     SLQ_GOAL_PATTERN},
    {"method", NULL, 0, METHOD, NO_GOAL},
    {"objective", "What is minimised beside γ·blocks: the true H2 cost (h2), or the paper's bound.",
     0, OBJECTIVE, NO_GOAL},
    {"η", "The step size. A value that is given is used as given; 1/300 is fine.", FIELD(eta),
     NUMBER, NO_GOAL},
    {"ξ", "The relaxation of DR's update, between 0 and 2.", FIELD(xi), NUMBER, NO_GOAL},
    {"start", "The first iterate: zero, lqr, or a number that fills it.", 0, START, NO_GOAL},
    {"refine", "After the method, add, drop and swap blocks while that pays.", FIELD(refine),
     SWITCH, NO_GOAL},
    {"polish", "Lower the true H2 cost on the chosen blocks.", FIELD(polish), SWITCH, NO_GOAL},
    {"certify",
     "Prove the topology optimal for the bound, or report the gap. It can take long; x stops it.",
     FIELD(certify), SWITCH, NO_GOAL},
    {"iteration limit", "The most iterations that the method takes.", FIELD(max_iterations), COUNT,
     NO_GOAL},
    {"tolerance", "The residual at which the method has converged.", FIELD(tolerance), NUMBER,
     NO_GOAL},
    {"warm start's γ", "For l1-dr: the price of a unit of norm in its ℓ1 part.", FIELD(warm_gamma),
     NUMBER, NO_GOAL},
    {"time limit, s", "After this many seconds a run gives the best design that it has.",
     FIELD(time_limit), NUMBER, NO_GOAL},
    {"no relaxation", "Run PSGD and DR on the true cost, even where the bound exists.",
     FIELD(no_relaxation), SWITCH, NO_GOAL},
};
enum { SETTING_COUNT = sizeof settings / sizeof *settings };

/* Any other start is a number. */
static const struct {
    const char *name;
    slq_start start;
} named_starts[] = {{"", SLQ_START_AUTOMATIC}, {"zero", SLQ_START_ZERO}, {"lqr", SLQ_START_LQR}};
enum { NAMED_START_COUNT = sizeof named_starts / sizeof *named_starts };

/* 0 for a start that has no name. */
static int start_index(slq_start start)
{
    int index = NAMED_START_COUNT - 1;
    while (index > 0 && named_starts[index].start != start)
        index--;
    return index;
}

static int objective_count(void)
{
    int count = 0;
    while (slq_objective_name((slq_objective)count))
        count++;
    return count;
}

static void *field_of(slq_options *options, const setting_entry *setting)
{
    return (char *)options + setting->offset;
}

/* Empty where it is automatic, or not in use. */
static phrase say_value(slq_options options, const setting_entry *setting)
{
    const void *field = field_of(&options, setting);
    if (setting->goal != NO_GOAL && setting->goal != (int)options.goal)
        return say("%s", "");
    switch (setting->form) {
    case NUMBER:
        return say("%s",
                   isnan(*(const double *)field) ? "" : say_number(*(const double *)field, 6).text);
    case COUNT:
        return *(const int *)field || setting->goal != NO_GOAL ? say("%d", *(const int *)field)
                                                               : say("%s", "");
    case SWITCH:
        return say("%s", *(const bool *)field ? "on" : "off");
    case METHOD:
        return say("%s",
                   options.method == SLQ_METHOD_AUTOMATIC ? "" : slq_method_name(options.method));
    case OBJECTIVE:
        return say("%s", options.objective == SLQ_OBJECTIVE_AUTOMATIC
                             ? ""
                             : slq_objective_name(options.objective));
    case START:
        return options.start == SLQ_START_CONSTANT
                   ? say_number(options.start_value, 6)
                   : say("%s", named_starts[start_index(options.start)].name);
    default:
        return say("given");
    }
}

static bool read_start(slq_options *options, const char *typed, slq_error *error)
{
    for (int k = 0; k < NAMED_START_COUNT; k++)
        if (strcmp(typed, named_starts[k].name) == 0) {
            options->start = named_starts[k].start;
            return true;
        }
    options->start = SLQ_START_CONSTANT;
    options->start_value = typed_number(typed, "");
    return !isnan(options->start_value) ||
           refuse_with(error, "that is no start", "Type zero, lqr or a number.");
}

static bool read_number(slq_options *options, const setting_entry *setting, const char *typed,
                        slq_error *error)
{
    double value =
        *typed ? typed_number(typed, setting->goal == SLQ_GOAL_MAX_LOSS ? "%" : "") : (double)NAN;
    bool may_be_zero = setting->goal != NO_GOAL;
    if (*typed && isnan(value))
        return refuse_with(error, say("'%s' is not a number", typed).text,
                           "Type one such as 0.05, 2e-3 or 1/300.");
    if (value < 0 || (value == 0 && !may_be_zero))
        return refuse_with(error, say("it cannot be %s", typed).text,
                           may_be_zero ? "Type zero or more." : "Type a number above zero.");
    if (setting->form == COUNT && *typed && (value != floor(value) || value > LARGEST_COUNT))
        return refuse_with(error, say("'%s' is not a count", typed).text, "Type a whole number.");
    if (setting->form == COUNT)
        *(int *)field_of(options, setting) = *typed ? (int)value : 0;
    else
        *(double *)field_of(options, setting) = value;
    if (setting->goal != NO_GOAL)
        options->goal = *typed ? (slq_goal)setting->goal : SLQ_GOAL_GAMMA;
    return true;
}

static bool accept_value(session_state *session, int index, const char *typed, slq_error *error)
{
    const setting_entry *setting = &settings[index];
    slq_options options = session->setup.options;
    if (strcmp(typed, "auto") == 0)
        typed = "";
    if (setting->form == PATTERN)
        return edit_pattern(session, *typed ? typed : NULL, error);
    if (!(setting->form == START ? read_start(&options, typed, error)
                                 : read_number(&options, setting, typed, error)))
        return false;
    if (setting->goal == SLQ_GOAL_GAMMA)
        edit_gamma(session, options.gamma);
    else
        edit_options(session, &options);
    return true;
}

static int count_rows(const session_state *session)
{
    (void)session;
    return SETTING_COUNT;
}

static setting_row row_at(const session_state *session, int index)
{
    const slq_options *options = &session->setup.options;
    const setting_entry *setting = &settings[index];
    const char *help = setting->help ? setting->help : slq_method_summary(options->method);
    bool idle = setting->goal != NO_GOAL && setting->goal != (int)options->goal;
    return (setting_row){say("%s", setting->name), say("%s", help ? help : ""),
                         say_value(*options, setting), idle ? "–" : "auto",
                         setting->form != PATTERN};
}

static bool step(session_state *session, int index, int direction)
{
    const setting_entry *setting = &settings[index];
    slq_options options = session->setup.options;
    int turn = direction < 0 ? -1 : 1;
    if (setting->form == METHOD) {
        options.method = (slq_method)cycle((int)options.method, turn, method_count());
    } else if (setting->form == OBJECTIVE) {
        options.objective = (slq_objective)cycle((int)options.objective, turn, objective_count());
    } else if (setting->form == SWITCH) {
        bool *on = field_of(&options, setting);
        *on = !*on;
    } else if (setting->form == START && direction != 0) {
        options.start =
            named_starts[cycle(start_index(options.start), turn, NAMED_START_COUNT)].start;
    } else if (setting->goal == SLQ_GOAL_GAMMA && direction != 0) {
        edit_step_gamma(session, direction);
        return true;
    } else {
        return false;
    }
    edit_options(session, &options);
    return true;
}

static void reset(session_state *session)
{
    slq_options options;
    slq_options_init(&options);
    options.gamma = session->setup.options.gamma;
    options.threads = session->setup.options.threads;
    edit_options(session, &options);
}

const settings_page search_page = {
    "Search", "An empty line leaves it to the program.", count_rows, row_at, step, accept_value,
    reset};
