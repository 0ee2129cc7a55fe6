/* The page of the settings for Q and R: all of each, then every group with its entries. */
#include "common/errors.h"
#include "dialogs/settings_page.h"
#include "session/model_edits.h"
#include "session/parameters.h"
#include "text/typed.h"

#include <limits.h>
#include <math.h>

static const slq_axis axes[] = {SLQ_STATES, SLQ_INPUTS};
enum { WEIGHT_AXES = sizeof axes / sizeof *axes };

static int count_covered(const slq_layout *layout, weight_target target)
{
    int count = 0;
    for (int entry = 0; entry < slq_layout_size(layout, target.axis); entry++)
        count += target_covers(layout, target, entry);
    return count;
}

/* Walks the rows up to this one, and returns how many came before it. A group of one entry has only
 * that entry's row. */
static int find_row(const slq_layout *layout, int index, weight_target *found)
{
    int row = 0;
    for (int k = 0; k < WEIGHT_AXES; k++, row++) {
        *found = (weight_target){axes[k], ANY_INDEX, ANY_INDEX};
        if (row == index)
            return row;
    }
    for (int k = 0; k < WEIGHT_AXES; k++)
        for (int group = 0; group < slq_layout_groups(layout, axes[k]); group++) {
            *found = (weight_target){axes[k], group, ANY_INDEX};
            if (count_covered(layout, *found) > 1 && row++ == index)
                return index;
            for (found->entry = 0; found->entry < slq_layout_size(layout, axes[k]); found->entry++)
                if (slq_layout_group_of(layout, axes[k], found->entry) == group && row++ == index)
                    return index;
        }
    return row;
}

static weight_target target_at(const session_state *session, int index)
{
    weight_target target;
    find_row(session_layout(session), index, &target);
    return target;
}

static int count_rows(const session_state *session)
{
    weight_target last;
    return find_row(session_layout(session), INT_MAX, &last);
}

static phrase say_target(const slq_layout *layout, weight_target target)
{
    const char *matrix = target.axis == SLQ_INPUTS ? "R" : "Q";
    if (target.group == ANY_INDEX)
        return say("%s all %s", matrix, target.axis == SLQ_INPUTS ? "inputs" : "states");
    if (target.entry == ANY_INDEX)
        return say("%s %s", matrix, slq_layout_group_name(layout, target.axis, target.group));
    bool alone = count_covered(layout, (weight_target){target.axis, target.group, ANY_INDEX}) == 1;
    return say("%s %s", alone ? matrix : "  ", slq_layout_name(layout, target.axis, target.entry));
}

static setting_row row_at(const session_state *session, int index)
{
    const slq_model_data *plant = session->setup.model->data;
    const weight_target target = target_at(session, index);
    double least = HUGE_VAL, most = -HUGE_VAL;
    for (int entry = 0; entry < slq_layout_size(plant->layout, target.axis); entry++)
        if (target_covers(plant->layout, target, entry)) {
            least = fmin(least, weight_of(plant, target.axis, entry));
            most = fmax(most, weight_of(plant, target.axis, entry));
        }
    setting_row row = {say_target(plant->layout, target),
                       say("%s ←→ halve and double it; b takes the largest acceptable value.",
                           target.axis == SLQ_INPUTS ? "More weight spares an input."
                                                     : "More weight holds a state tighter."),
                       say_number(least, 6), "", least == most};
    if (least != most)
        say_more(&row.value, " to %s", say_number(most, 6).text);
    return row;
}

static bool step(session_state *session, int index, int direction)
{
    slq_error error;
    if (direction != 0 &&
        !edit_weights(session, target_at(session, index), ldexp(1, direction), 0, &error))
        session_show_error(session, &error);
    return direction != 0;
}

static bool accept_weight(session_state *session, int index, const char *typed, slq_error *error)
{
    const weight_target target = target_at(session, index);
    double weight = typed_number(typed, "");
    if (!*typed)
        return true;
    if (target.axis == SLQ_INPUTS ? !(weight > 0) : !(weight >= 0))
        return refuse_with(error, say("'%s' is no weight", typed).text,
                           target.axis == SLQ_INPUTS ? "Type a number above zero."
                                                     : "Type zero or more.");
    return edit_weights(session, target, 0, weight, error);
}

bool weights_accept_largest(session_state *session, int index, const char *typed, slq_error *error)
{
    double largest = typed_number(typed, ""), weight = 1 / largest / largest;
    if (!(largest > 0) || !isnormal(weight))
        return refuse_with(error, say("'%s' gives no weight", typed).text,
                           "Type a number above zero, such as 0.05.");
    return edit_weights(session, target_at(session, index), 0, weight, error);
}

static void reset(session_state *session)
{
    slq_model *draft = NULL;
    slq_error error;
    shared_model *file = model_unedited(session, &error);
    slq_code code = file ? edit_copy_model(session, &draft, &error) : SLQ_ERROR_ARGUMENT;
    if (code == SLQ_OK)
        code = slq_model_set_weights(draft, file->data->Q, file->data->R, file->data->N, &error);
    model_release(file);
    if (!edit_model(session, draft, code, &error))
        session_show_error(session, &error);
}

const settings_page weights_page = {
    "Weights", "An empty line changes nothing.", count_rows, row_at, step, accept_weight, reset};
