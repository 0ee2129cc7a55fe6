#include "panels/words.h"

#include "common/loss.h"
#include "common/traits.h"
#include "draw/label.h"

#include <assert.h>
#include <math.h>

const char *status_word(slq_status status)
{
    return status == SLQ_STATUS_ITERATION_LIMIT ? "iteration limit"
           : status == SLQ_STATUS_TIME_LIMIT    ? "time limit"
                                                : slq_status_name(status);
}

const char *cost_words(slq_objective objective)
{
    assert(objective != SLQ_OBJECTIVE_AUTOMATIC);
    return objective == SLQ_OBJECTIVE_BOUND ? "the bound" : "the true cost";
}

ink status_ink(slq_status status)
{
    return status == SLQ_STATUS_CONVERGED  ? INK_GOOD
           : status == SLQ_STATUS_DIVERGED ? INK_BAD
                                           : INK_WARN;
}

bool hands_over(const slq_stage_record *record, const slq_stage *next)
{
    return (record->status == SLQ_STATUS_ITERATION_LIMIT || record->status == SLQ_STATUS_STALLED) &&
           next && stage_traits_of(*next).takes_warm_start;
}

phrase say_cost(double cost)
{
    return say_number(cost, 5);
}

phrase say_difference(const shared_design *design, const shared_design *other)
{
    slq_pattern now = design->data->pattern;
    phrase text;
    if (same_groups(design->data->layout, other->data->layout)) {
        int added = 0;
        for (int col = 0; col < now.cols; col++)
            for (int row = 0; row < now.rows; row++)
                added += slq_reads(now, row, col) && !slq_reads(other->data->pattern, row, col);
        int dropped = other->data->blocks + added - design->data->blocks;
        text = added && dropped
                   ? say("%s added, %d dropped", say_count(added, "block").text, dropped)
               : added   ? say("%s added", say_count(added, "block").text)
               : dropped ? say("%s dropped", say_count(dropped, "block").text)
                         : say("the same blocks");
    } else {
        text = say("another partition");
    }
    if (!same_cost_function(design, other)) {
        say_more(&text, "; its cost is for other weights or another plant.");
        return text;
    }
    say_more(&text, "; cost %s.",
             say_change(percent_above(slq_design_true_cost(design->design),
                                      slq_design_true_cost(other->design)))
                 .text);
    return text;
}

static void add_part(phrase *text, bool applies, const char *part)
{
    if (applies)
        say_more(text, "%s%s", text->text[0] ? " · " : "", part);
}

phrase say_controller_kind(const slq_model_data *plant)
{
    const slq_requirements *require = &plant->require;
    int delay = slq_layout_longest_delay(plant->layout);
    int required = !isnan(require->min_decay) + !isnan(require->min_damping) +
                   !isnan(require->max_sensitivity) + !isnan(require->max_outage_loss) +
                   (require->max_input_rms.data != NULL);
    phrase text = {""};
    add_part(&text, plant->dt > 0, say("dt %s", say_number(plant->dt, 3).text).text);
    add_part(&text, plant->period > 0, say("T %s s", say_number(plant->period, 3).text).text);
    add_part(&text, delay > 0, say("delay %d", delay).text);
    add_part(&text, plant->feedback == SLQ_FEEDBACK_OUTPUT, "outputs");
    add_part(&text, plant->order > 0, say("order %d", plant->order).text);
    add_part(&text, plant->allow_drift, "drift");
    add_part(&text, required > 0, say_count(required, "requirement").text);
    return text;
}

phrase say_design_warnings(const shared_design *design)
{
    slq_notes *warnings = NULL;
    slq_error error;
    phrase text = slq_design_warnings(design->design, &warnings, &error) == SLQ_OK
                      ? say_warnings(warnings)
                      : say_error(&error);
    slq_notes_destroy(warnings);
    return text;
}

phrase say_certificate(const slq_design_data *design)
{
    return say("Certified: no topology has a bound + γ·links below %s; the gap is %s.",
               say_cost(design->lower_bound).text, say_percent(100 * design->gap).text);
}

phrase say_group(view area, const slq_layout *layout, slq_axis axis, int group, int width)
{
    return label_of_group(layout, axis, group, width, area.canvas->ascii);
}

phrase say_link(const slq_layout *layout, int row, int col)
{
    return say("%s reads %s", slq_layout_group_name(layout, SLQ_INPUTS, row),
               slq_layout_group_name(layout, SLQ_MEASUREMENTS, col));
}
