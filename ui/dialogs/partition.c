#include "common/errors.h"
#include "common/traits.h"
#include "dialogs/dialogs.h"
#include "dialogs/plant_picture.h"
#include "session/regroup.h"
#include "session/session.h"
#include "text/typed.h"

#include <math.h>
#include <stdlib.h>

enum { SUMMARY_ROWS = 3, GROUPS_WIDTH = 34, ROOM_FOR_GROUPS = 110 };

typedef struct {
    dialog_base base;
    slq_axis axis;
    int entry;
} partition_editor;

/* A reload may have shrunk the plant. */
static void clamp_cursor(partition_editor *self, const session_state *session)
{
    self->entry = clamp(self->entry, 0, slq_layout_size(session_layout(session), self->axis) - 1);
}

static void update(dialog_base *base, const session_state *session, view area)
{
    (void)area;
    clamp_cursor((partition_editor *)base, session);
}

/* The editor, for a key or a prompt, with its cursor in range. */
static partition_editor *editor_of(const dialog_stack *dialogs)
{
    partition_editor *self = dialog_top(dialogs, &partition_dialog);
    clamp_cursor(self, dialogs->session);
    return self;
}

static int group_at_cursor(const partition_editor *self, const session_state *session)
{
    return slq_layout_group_of(session_layout(session), self->axis, self->entry);
}

/* The items are the states, then the inputs. */
static void select_item(partition_editor *self, const session_state *session, int item)
{
    int states = session->setup.model->data->states;
    self->axis = item < states ? SLQ_STATES : SLQ_INPUTS;
    self->entry = item < states ? item : item - states;
}

static void click(const ui_event *event)
{
    select_item(event->target, event->session, event->item);
}

static void save(const ui_event *event)
{
    save_open(event_dialogs(event), EXPORT_MODEL);
}

static bool accept_sizes(dialog_stack *dialogs, const char *typed, int axis, slq_error *error)
{
    return regroup_by_sizes(dialogs->session, (slq_axis)axis, typed, error);
}

/* The cursor runs through the states as they are drawn, and on into the inputs. */
static void move_cursor(const ui_event *event)
{
    partition_editor *self = editor_of(event_dialogs(event));
    const slq_model_data *plant = event->session->setup.model->data;
    int *states = entries_by_group(plant->layout, SLQ_STATES);
    int *inputs = entries_by_group(plant->layout, SLQ_INPUTS);
    if (states && inputs) {
        int at = 0;
        while ((self->axis == SLQ_STATES ? states : inputs)[at] != self->entry)
            at++;
        at = key_move(event->key, at + (self->axis == SLQ_STATES ? 0 : plant->states),
                      plant->states + plant->inputs);
        select_item(event->target, event->session,
                    at < plant->states ? states[at] : plant->states + inputs[at - plant->states]);
    }
    free(states);
    free(inputs);
}

static void switch_axis(const ui_event *event)
{
    select_item(event->target, event->session,
                editor_of(event_dialogs(event))->axis == SLQ_STATES
                    ? event->session->setup.model->data->states
                    : 0);
}

static bool opens_group(const slq_layout *layout, slq_axis axis, int entry)
{
    for (int other = 0; other < entry; other++)
        if (slq_layout_group_of(layout, axis, other) == slq_layout_group_of(layout, axis, entry))
            return false;
    return true;
}

static void edit(const ui_event *event)
{
    const partition_editor *self = editor_of(event_dialogs(event));
    int group = group_at_cursor(self, event->session);
    int key = event->key;
    if (key == ' ')
        key = group > 0 && opens_group(session_layout(event->session), self->axis, self->entry)
                  ? 'm'
                  : 's';
    if (key == 's')
        regroup_split(event->session, self->axis, self->entry);
    else if (key == 'm')
        regroup_merge(event->session, self->axis, self->entry);
    else if (key == 'a')
        regroup_as_suggested(event->session);
    else if (key == 'u')
        session_undo(event->session);
    else
        regroup_move(event->session, self->axis, self->entry, group + key_direction(key));
}

static phrase say_sizes(const slq_layout *layout, slq_axis axis)
{
    int groups = slq_layout_groups(layout, axis);
    int *sizes = calloc((size_t)groups, sizeof *sizes);
    phrase text = {""};
    for (int entry = 0; sizes && entry < slq_layout_size(layout, axis); entry++)
        sizes[slq_layout_group_of(layout, axis, entry)]++;
    for (int group = 0; sizes && group < groups; group++)
        say_more(&text, "%s%d", group ? "," : "", sizes[group]);
    free(sizes);
    return text;
}

static void type_sizes(const ui_event *event)
{
    slq_axis axis = editor_of(event_dialogs(event))->axis;
    prompt_open(
        event_dialogs(event),
        &(prompt_request){
            axis == SLQ_STATES ? "Sizes of the state groups" : "Sizes of the input groups",
            say("Sizes that add up to %d, in the model's order, or one size for all groups.",
                slq_layout_size(session_layout(event->session), axis))
                .text,
            say_sizes(session_layout(event->session), axis).text, accept_sizes, NULL, (int)axis});
}

static bool accept_group(dialog_stack *dialogs, const char *typed, int tag, slq_error *error)
{
    (void)tag;
    session_state *session = dialogs->session;
    const partition_editor *self = editor_of(dialogs);
    int groups = slq_layout_groups(session_layout(session), self->axis);
    double number = typed_number(typed, "");
    if (!(number >= 1 && number <= groups + 1) || number != floor(number))
        return refuse_with(error, "there is no such group", say("Type 1 to %d.", groups + 1).text);
    regroup_move(session, self->axis, self->entry, (int)number - 1);
    return true;
}

static void type_group(const ui_event *event)
{
    const partition_editor *self = editor_of(event_dialogs(event));
    const slq_layout *layout = session_layout(event->session);
    prompt_open(event_dialogs(event),
                &(prompt_request){"Move to a group",
                                  say("The number of the group for %s; %d starts a new one.",
                                      slq_layout_name(layout, self->axis, self->entry),
                                      slq_layout_groups(layout, self->axis) + 1)
                                      .text,
                                  "", accept_group, NULL, 0});
}

static phrase say_members(const slq_layout *layout, slq_axis axis, int group)
{
    phrase text = say("%s:", slq_layout_group_name(layout, axis, group));
    for (int entry = 0; entry < slq_layout_size(layout, axis); entry++)
        if (slq_layout_group_of(layout, axis, entry) == group)
            say_more(&text, " %s", slq_layout_name(layout, axis, entry));
    return text;
}

static void draw_groups(view area, const slq_layout *layout, slq_axis axis, int selected)
{
    int count = slq_layout_groups(layout, axis);
    int first = scroll_to(selected, area.height - 1, count);
    view_text(area, 0, 0, BOLD, axis == SLQ_STATES ? "State groups" : "Input groups");
    for (int group = first; group < count && group - first + 1 < area.height; group++)
        view_text(area, 0, group - first + 1, group == selected ? INK_ACCENT | BOLD : INK_PLAIN,
                  say("%2d %s", group + 1, say_members(layout, axis, group).text).text);
}

static void draw(const dialog_base *base, const session_state *session, view area)
{
    const partition_editor *self = (const partition_editor *)base;
    const slq_model_data *plant = session->setup.model->data;
    int group = group_at_cursor(self, session);
    view inside = view_frame(area, "Partition", true);
    inside = view_part(inside, 1, 0, inside.width - 2, inside.height);
    view upper = view_part(inside, 0, 0, inside.width, inside.height - SUMMARY_ROWS);
    if (inside.width >= ROOM_FOR_GROUPS) {
        draw_groups(view_part(upper, upper.width - GROUPS_WIDTH, 0, GROUPS_WIDTH, upper.height),
                    plant->layout, self->axis, group);
        upper.width -= GROUPS_WIDTH + 2;
    }
    const int cursor = self->entry + (self->axis == SLQ_STATES ? 0 : plant->states);
    plant_picture_draw(upper, plant, cursor);
    view lower = view_below(inside, inside.height - SUMMARY_ROWS);
    int x = view_text(lower, 0, 0, INK_ACCENT | BOLD,
                      slq_layout_name(plant->layout, self->axis, self->entry));
    view_text(
        lower, x, 0, INK_PLAIN,
        say(" is in group %d, %s", group + 1, say_members(plant->layout, self->axis, group).text)
            .text);
    view_text(lower, 0, 1, INK_PLAIN, plant_picture_say_entries(plant, cursor, lower).text);
    for (int k = 0; k < AXIS_COUNT; k++) {
        slq_axis axis = k == 0 ? SLQ_STATES : SLQ_INPUTS;
        view_text(view_part(lower, k * lower.width / 2, 2, lower.width / 2 - 1, 1), 0, 0,
                  axis == self->axis ? INK_PLAIN : INK_FAINT,
                  say("%s sizes %s", axis == SLQ_STATES ? "state" : "input",
                      say_sizes(plant->layout, axis).text)
                      .text);
    }
}

static const key_binding bindings[] = {
    {{PRESS_RIGHT, PRESS_LEFT, PRESS_UP, PRESS_DOWN, PRESS_PAGE_UP, PRESS_PAGE_DOWN, PRESS_HOME,
      PRESS_END},
     "←→",
     "cursor",
     "Move through the states, then the inputs",
     move_cursor,
     NULL},
    {{'s'}, "s", "split", "Split the group at the cursor", edit, NULL},
    {{'m'}, "m", "merge", "Merge the group with the one before it", edit, NULL},
    {{' '}, "Space", NULL, "Put a boundary before the cursor, or take it away", edit, NULL},
    {{'>', '<'},
     "< >",
     "move",
     "Move the state or input to the previous or next group",
     edit,
     NULL},
    {{'g'}, "g", NULL, "Move it to a group by number", type_group, NULL},
    {{'t'}, "t", "sizes", "Type the sizes of the groups", type_sizes, NULL},
    {{'a'}, "a", "suggest", "Take the partition that the plant's coupling suggests", edit, NULL},
    {{PRESS_ESCAPE, PRESS_ENTER, 'b', 'q'},
     "Esc",
     "done",
     "Back to the panels, keeping the edits",
     dialog_close,
     NULL},
    {{'u'}, "u", "undo", "Undo the last edit", edit, NULL},
    {{'w'}, "w", "save", "Save the edited model", save, NULL},
    {{PRESS_TAB, PRESS_BACK_TAB},
     "Tab",
     "states/inputs",
     "Jump between the states and the inputs",
     switch_axis,
     NULL},
    {{'?', PRESS_F1}, "?", "help", "Help", help_on_dialog, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const dialog_kind partition_dialog = {
    {"Partition",
     "A and B2, as numbers or else shaded by the size of each entry, and ruled between the groups. "
     "States that are "
     "measured together form a group, and so do the inputs of one controller. A block of K joins "
     "one group of each.\n"
     "Strong entries outside the diagonal blocks are couplings that the partition cuts. Larger "
     "state groups make the bound tighter. Each edit is solved at once.",
     bindings},
    .fills_screen = true,
    .update = update,
    .draw = draw,
    .click = click,
};

void partition_open(dialog_stack *dialogs)
{
    partition_editor *self = dialog_open(dialogs, &partition_dialog, sizeof *self);
    if (self)
        self->axis = SLQ_STATES;
}
