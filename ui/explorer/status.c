#include "explorer/status.h"

#include "compare/compare.h"
#include "dialogs/dialog.h"
#include "panels/panel.h"
#include "panels/words.h"

#include <math.h>
#include <string.h>

enum { ROOM_FOR_HINT = 70 };

typedef struct {
    const char *lead; /* the first word or two, which stand out */
    style lead_style, style;
    phrase rest;
} sentence;

static phrase say_costs(const shared_design *design)
{
    const slq_design_data *data = design->data;
    phrase loss = say_percent(loss_over_lqr(design->design));
    if (!isnan(data->guarantee_cost))
        return say("H2 cost at most %s on the polytope, %s above LQR; worst vertex %s.",
                   say_cost(data->guarantee_cost).text, loss.text, say_cost(data->h2_cost).text);
    phrase text = say("H2 cost %s, %s above LQR", say_cost(data->h2_cost).text, loss.text);
    if (isfinite(data->bound) && data->h2_cost <= data->bound * (1 + 1e-9))
        say_more(&text, "; guaranteed at most %s", say_cost(data->bound).text);
    say_more(&text, ".");
    return text;
}

static sentence replay_verdict(const session *owner)
{
    const history *record = &owner->attempt->history;
    const frame *shown = &record->frames[replay_index(owner)];
    return (sentence){"Replay.", INK_THIRD | BOLD, INK_PLAIN,
                      say("%s iteration %d, step %d of %d, at %s a second. Not verified.",
                          stage_title(shown->snapshot->stage), shown->snapshot->iteration,
                          shown->number, record->frames[record->count - 1].number,
                          say_number(replay_frames_per_second(owner), 2).text)};
}

static sentence verdict(const session *owner)
{
    const attempt *run = owner->attempt;
    const shared_design *design = owner->design;
    if (owner->replay.number > 0 && replay_index(owner) >= 0)
        return replay_verdict(owner);
    if (owner->standing == DESIGN_CURRENT)
        return (sentence){"Stable.", INK_GOOD | BOLD, INK_PLAIN, say_costs(design)};
    if (!attempt_is_running(run))
        return (sentence){"No design.", INK_BAD | BOLD, INK_PLAIN,
                          say("%s", run && run->failure ? run->failure : "r runs again.")};
    sentence result = {run->stopped            ? "Stopping."
                       : owner->replay.paused  ? "Paused."
                       : attempt_is_sweep(run) ? "Sweeping."
                                               : "Solving.",
                       INK_ACCENT | BOLD, INK_FAINT,
                       say("%s", run->stopped ? "" : "x stops the run.")};
    if (design)
        result.rest =
            say("%s %s, H2 cost %s, %s above LQR.",
                owner->standing == DESIGN_STALE ? "The last design, now stale:" : "Best so far:",
                say_count(design->data->blocks, "block").text,
                say_cost(slq_design_true_cost(design->design)).text,
                say_percent(loss_over_lqr(design->design)).text);
    return result;
}

static sentence plain(style look, const char *text)
{
    return (sentence){"", look, look, say("%s", text)};
}

static phrase say_notes_in_brief(const session *owner, int width)
{
    const char *notes = owner->attempt && owner->attempt->notes ? owner->attempt->notes : "";
    phrase all = say_notes(owner->setup.model->data->notes);
    say_more(&all, "%s%s", all.text[0] && notes[0] ? "\n" : "", notes);
    int length = (int)strcspn(all.text, "\n");
    int room = 2 * width - 40;
    if (length <= room && !all.text[length])
        return all;
    for (length = smaller(length, room); length > 0 && (unsigned char)all.text[length] > ' ';)
        length--;
    return say("%.*s … (i shows all)", length, all.text);
}

static sentence remark_on_design(const session *owner, int width)
{
    const slq_design_data *design = owner->design->data;
    if (attempt_is_sweep(owner->attempt) && attempt_is_running(owner->attempt))
        return plain(INK_ACCENT, "Sweeping γ. x stops, and keeps the points found so far.");
    if (owner->reference && owner->reference != owner->design)
        return plain(INK_THIRD, say("Against the reference: %s",
                                    say_difference(owner->design, owner->reference).text)
                                    .text);
    if (design->status >= SLQ_STATUS_TIME_LIMIT)
        return plain(INK_WARN,
                     say("The run was cut short (%s); this is its best design. r runs again.",
                         status_word(design->status))
                         .text);
    if (design->status != SLQ_STATUS_CONVERGED)
        return plain(INK_WARN, say("%s did not converge (%s). The gain is verified all the same.",
                                   design->method, status_word(design->status))
                                   .text);
    if (!isnan(design->gap))
        return plain(INK_PLAIN, say_certificate(design).text);
    phrase notes = say_notes_in_brief(owner, width);
    if (notes.text[0])
        return plain(INK_WARN, notes.text);
    if (owner->previous && !same_pattern(owner->previous->data->pattern, design->pattern))
        return plain(INK_FAINT, say("Against the design before: %s",
                                    say_difference(owner->design, owner->previous).text)
                                    .text);
    bool newcomer = !owner->dialog && owner->look.focus == PANEL_NONE && width >= ROOM_FOR_HINT;
    return plain(INK_FAINT,
                 newcomer ? "γ is the price of a block: → gives fewer links, ← a lower cost." : "");
}

/* The most useful thing to add to the verdict. */
static sentence remark(session *owner, int width)
{
    if (owner->notice.text[0] || !owner->setup.model)
        return plain(owner->notice_ink, owner->notice.text);
    if (owner->files.trouble.text[0])
        return plain(INK_BAD, owner->files.trouble.text);
    const panel *focused = owner->dialog ? NULL : panel_get(owner->look.focus);
    phrase detail = focused && focused->describe ? focused->describe(owner) : say("%s", "");
    if (detail.text[0])
        return plain(INK_PLAIN, detail.text);
    if (owner->replay.number > 0 || owner->replay.paused)
        return plain(INK_FAINT,
                     "Space pauses or goes on, n steps, , . scrub, < > set the pace, Esc leaves.");
    if (owner->standing == DESIGN_CURRENT)
        return remark_on_design(owner, width);
    if (attempt_is_running(owner->attempt) || owner->dialog)
        return plain(INK_FAINT, "");
    return plain(INK_FAINT, owner->undo_count > 0
                                ? "b edits the partition, t the settings; u undoes the last edit."
                                : "b edits the partition, t the settings; o opens another model.");
}

static int draw_sentence(view area, int y, const sentence *line)
{
    int end = view_wrap(area, y, line->style,
                        say("%s%s%s", line->lead, *line->lead ? " " : "", line->rest.text).text);
    view_restyle(view_part(area, 0, y, view_measure(area, line->lead), 1), line->lead_style);
    return end;
}

int status_draw(session *owner, view area)
{
    enum { ROOM_FOR_TWO = 10 };
    view column = view_part(area, 1, 0, area.width - 2, area.height);
    sentence first = owner->setup.model ? verdict(owner) : plain(INK_PLAIN, "");
    sentence second = remark(owner, column.width);
    view nowhere = view_part(column, 0, 0, column.width, 0);
    int wanted = draw_sentence(nowhere, draw_sentence(nowhere, 0, &first), &second);
    int least = owner->setup.model && area.height >= ROOM_FOR_TWO ? 2 : 1;
    int height = clamp(wanted, least, area.height / 3);
    column = view_below(column, area.height - height);
    /* Where both do not fit, news of what the user has just done comes first. */
    if (wanted > height && owner->notice.text[0])
        draw_sentence(column, 0, &second);
    else
        draw_sentence(column, draw_sentence(column, 0, &first), &second);
    return height;
}
