#include "dialogs/dialogs.h"
#include "dialogs/plant_picture.h"
#include "session/export.h"
#include "session/regroup.h"
#include "text/typed.h"

#include <math.h>
#include <stdlib.h>

enum { SUMMARY_ROWS = 3, GROUPS_WIDTH = 34, ROOM_FOR_GROUPS = 110 };

typedef struct {
    dialog dialog;
    slq_axis axis;
    int entry;
} editor;

/* A reload may have shrunk the plant. */
static editor *editor_of(const session_state *session)
{
    editor *self = dialog_find(session, &partition_dialog);
    self->entry = clamp(self->entry, 0, slq_layout_size(session_layout(session), self->axis) - 1);
    return self;
}

static int group_at_cursor(const session_state *session)
{
    const editor *self = editor_of(session);
    return slq_layout_group_of(session_layout(session), self->axis, self->entry);
}

static void click(session_state *session, int item)
{
    editor *self = editor_of(session);
    int states = session->setup.model->data->states;
    self->axis = item < states ? SLQ_STATES : SLQ_INPUTS;
    self->entry = item < states ? item : item - states;
}

/* The cursor runs through the states as they are drawn, and on into the inputs. */
static void move_cursor(session_state *session, int key)
{
    editor *self = editor_of(session);
    const slq_model_data *plant = session->setup.model->data;
    int *states = entries_by_group(plant->layout, SLQ_STATES);
    int *inputs = entries_by_group(plant->layout, SLQ_INPUTS);
    if (states && inputs) {
        int at = 0;
        while ((self->axis == SLQ_STATES ? states : inputs)[at] != self->entry)
            at++;
        at = key_move(key, at + (self->axis == SLQ_STATES ? 0 : plant->states),
                      plant->states + plant->inputs);
        click(session,
              at < plant->states ? states[at] : plant->states + inputs[at - plant->states]);
    }
    free(states);
    free(inputs);
}

static void switch_axis(session_state *session, int key)
{
    (void)key;
    click(session, editor_of(session)->axis == SLQ_STATES ? session->setup.model->data->states : 0);
}

static bool opens_group(const slq_layout *layout, slq_axis axis, int entry)
{
    for (int other = 0; other < entry; other++)
        if (slq_layout_group_of(layout, axis, other) == slq_layout_group_of(layout, axis, entry))
            return false;
    return true;
}

static void edit(session_state *session, int key)
{
    const editor *self = editor_of(session);
    int group = group_at_cursor(session);
    if (key == ' ')
        key =
            group > 0 && opens_group(session_layout(session), self->axis, self->entry) ? 'm' : 's';
    if (key == 's')
        regroup_split(session, self->axis, self->entry);
    else if (key == 'm')
        regroup_merge(session, self->axis, self->entry);
    else if (key == 'a')
        regroup_as_suggested(session);
    else if (key == 'u')
        session_undo(session);
    else
        regroup_move(session, self->axis, self->entry, group + key_direction(key));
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

static void type_sizes(session_state *session, int key)
{
    (void)key;
    slq_axis axis = editor_of(session)->axis;
    prompt_open(
        session,
        &(prompt_request){
            axis == SLQ_STATES ? "Sizes of the state groups" : "Sizes of the input groups",
            say("Sizes that add up to %d, in the model's order, or one size for all groups.",
                slq_layout_size(session_layout(session), axis))
                .text,
            say_sizes(session_layout(session), axis).text, regroup_by_sizes, NULL, (int)axis});
}

static bool accept_group(session_state *session, const char *typed, int tag, slq_error *error)
{
    (void)tag;
    const editor *self = editor_of(session);
    int groups = slq_layout_groups(session_layout(session), self->axis);
    double number = typed_number(typed, "");
    if (!(number >= 1 && number <= groups + 1) || number != floor(number))
        return refuse_with(error, "there is no such group", say("Type 1 to %d.", groups + 1).text);
    regroup_move(session, self->axis, self->entry, (int)number - 1);
    return true;
}

static void type_group(session_state *session, int key)
{
    (void)key;
    const editor *self = editor_of(session);
    const slq_layout *layout = session_layout(session);
    prompt_open(session,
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

static void draw(dialog *base, session_state *session, view area)
{
    (void)base;
    const editor *self = editor_of(session);
    const slq_model_data *plant = session->setup.model->data;
    int group = group_at_cursor(session);
    view inside = view_frame(area, "Partition", true);
    inside = view_part(inside, 1, 0, inside.width - 2, inside.height);
    view upper = view_part(inside, 0, 0, inside.width, inside.height - SUMMARY_ROWS);
    if (inside.width >= ROOM_FOR_GROUPS) {
        draw_groups(view_part(upper, upper.width - GROUPS_WIDTH, 0, GROUPS_WIDTH, upper.height),
                    plant->layout, self->axis, group);
        upper.width -= GROUPS_WIDTH + 2;
    }
    plant_picture_draw(upper, plant, self->entry + (self->axis == SLQ_STATES ? 0 : plant->states));
    view lower = view_below(inside, inside.height - SUMMARY_ROWS);
    int x = view_text(lower, 0, 0, INK_ACCENT | BOLD,
                      slq_layout_name(plant->layout, self->axis, self->entry));
    view_text(
        lower, x, 0, INK_PLAIN,
        say(" is in group %d, %s", group + 1, say_members(plant->layout, self->axis, group).text)
            .text);
    for (slq_axis axis = SLQ_INPUTS; axis <= SLQ_STATES; axis++)
        view_text(lower, 0, 2 - (int)axis, axis == self->axis ? INK_PLAIN : INK_FAINT,
                  say("%s sizes %s", axis == SLQ_STATES ? "state" : "input",
                      say_sizes(plant->layout, axis).text)
                      .text);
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
    {{'w'}, "w", "save", "Save the edited model", export_key, NULL},
    {{PRESS_TAB, PRESS_BACK_TAB},
     "Tab",
     "states/inputs",
     "Jump between the states and the inputs",
     switch_axis,
     NULL},
    {{'?', PRESS_F1}, "?", "help", "Help", help_open, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

const dialog_kind partition_dialog = {
    {"Partition",
     "A and B2, shaded by the size of each entry and ruled between the groups. States that are "
     "measured together form a group, and so do the inputs of one controller. A block of K joins "
     "one group of each.\n"
     "Strong entries outside the diagonal blocks are couplings that the partition cuts. Larger "
     "state groups make the bound tighter. Each edit is solved at once.",
     bindings},
    true,
    draw,
    click,
    NULL,
    NULL};

void partition_open(session_state *session, int key)
{
    (void)key;
    editor *self = dialog_open(session, &partition_dialog, sizeof *self);
    if (self)
        self->axis = SLQ_STATES;
}
