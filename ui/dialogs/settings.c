/* The options of a run, from one table. A change takes effect at once. */
#include "common/errors.h"
#include "common/traits.h"
#include "dialogs/dialogs.h"
#include "session/edits.h"
#include "session/session.h"
#include "text/typed.h"

#include <math.h>
#include <string.h>

enum { WIDTH = 66, NAME_WIDTH = 20, HELP_ROWS = 2, LARGEST_COUNT = 1000000000 };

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

typedef struct {
    dialog_base base;
    int cursor;
} settings_editor;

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

static bool accept_value(dialog_stack *dialogs, const char *typed, int index, slq_error *error)
{
    session_state *session = dialogs->session;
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

static void ask_value(dialog_stack *dialogs, int index)
{
    const session_state *session = dialogs->session;
    const setting_entry *setting = &settings[index];
    phrase offered =
        setting->form == PATTERN ? say("%s", "") : say_value(session->setup.options, setting);
    prompt_open(dialogs, &(prompt_request){
                             setting->name,
                             say("%s An empty line leaves it to the program.", setting->help).text,
                             offered.text, accept_value, NULL, index});
}

void settings_type_gamma(dialog_stack *dialogs)
{
    ask_value(dialogs, 0);
}

static void change(const ui_event *event)
{
    int index = ((settings_editor *)event->target)->cursor, direction = key_direction(event->key);
    const setting_entry *setting = &settings[index];
    slq_options options = event->session->setup.options;
    bool arrow = event->key == PRESS_LEFT || event->key == PRESS_RIGHT;
    if (setting->form == METHOD) {
        options.method = (slq_method)cycle((int)options.method, direction, method_count());
    } else if (setting->form == OBJECTIVE) {
        options.objective =
            (slq_objective)cycle((int)options.objective, direction, objective_count());
    } else if (setting->form == SWITCH) {
        bool *on = field_of(&options, setting);
        *on = !*on;
    } else if (setting->form == START && arrow) {
        options.start =
            named_starts[cycle(start_index(options.start), direction, NAMED_START_COUNT)].start;
    } else if (setting->goal == SLQ_GOAL_GAMMA && arrow) {
        edit_step_gamma(event->session, direction);
        return;
    } else {
        ask_value(event_dialogs(event), index);
        return;
    }
    edit_options(event->session, &options);
}

static void reset(const ui_event *event)
{
    slq_options options;
    slq_options_init(&options);
    options.gamma = event->session->setup.options.gamma;
    options.threads = event->session->setup.options.threads;
    edit_options(event->session, &options);
}

static void move_cursor(const ui_event *event)
{
    settings_editor *self = event->target;
    self->cursor = key_move(event->key, self->cursor, SETTING_COUNT);
}

static void click(const ui_event *event)
{
    settings_editor *self = event->target;
    if (self->cursor == event->item)
        change(event);
    self->cursor = event->item;
}

static void draw(const dialog_base *base, const session_state *session, view area)
{
    const settings_editor *self = (const settings_editor *)base;
    view column = dialog_box(area, "Settings", WIDTH, SETTING_COUNT + 1 + HELP_ROWS);
    int shown = larger(1, column.height - 1 - HELP_ROWS);
    int first = scroll_to(self->cursor, shown, SETTING_COUNT);
    for (int i = first; i < smaller(first + shown, SETTING_COUNT); i++) {
        view row = view_row(column, i - first);
        phrase value = say_value(session->setup.options, &settings[i]);
        bool idle =
            settings[i].goal != NO_GOAL && settings[i].goal != (int)session->setup.options.goal;
        dialog_list_row(view_part(row, 0, 0, NAME_WIDTH, 1), i, i == self->cursor, INK_PLAIN,
                        settings[i].name);
        view_text(row, NAME_WIDTH + 2, 0, value.text[0] ? BOLD : INK_FAINT,
                  value.text[0] ? value.text
                  : idle        ? "–"
                                : "auto");
        view_mark(row, (hotspot){.item = i + 1});
    }
    view_scrollbar(
        (view){column.canvas, column.x - 2, column.y - 1, column.width + 4, column.height + 2},
        first, shown, SETTING_COUNT);
    const char *help = settings[self->cursor].help;
    if (!help)
        help = slq_method_summary(session->setup.options.method);
    view_wrap(column, shown + 1, INK_FAINT, help ? help : "");
}

static const key_binding bindings[] = {
    {LIST_KEYS, "↑↓", "choose", "Choose a setting", move_cursor, NULL},
    {{PRESS_RIGHT, PRESS_LEFT}, "←→", "change", "Change the setting", change, NULL},
    {{PRESS_ENTER, ' '}, "Enter", "type", "Type its value, or switch it", change, NULL},
    {{'d'}, "d", "defaults", "Reset every setting but γ", reset, NULL},
    {{PRESS_ESCAPE, 'q', 't'}, "Esc", "close", "Close", dialog_close, NULL},
    {{'?', PRESS_F1}, "?", "help", "Help", help_on_dialog, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const dialog_kind settings_dialog = {
    {"Settings",
     "A change starts a new run at once, and u on the main screen takes it back. What reads auto "
     "is "
     "chosen from the plant's scale.\n"
     "For the paper's plain result, choose the bound and switch refine and polish off. The method "
     "dr leaves out PSGD's "
     "warm start. For the ℓ1 methods, γ is the price of a unit of norm, not of a block.",
     bindings},
    .draw = draw,
    .click = click,
};

void settings_open(dialog_stack *dialogs)
{
    dialog_open(dialogs, &settings_dialog, sizeof(settings_editor));
}
