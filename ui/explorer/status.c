#include "explorer/status.h"

#include "common/loss.h"
#include "common/traits.h"
#include "panels/words.h"
#include "session/curve.h"
#include "session/replay.h"

#include <math.h>
#include <string.h>

enum { ROOM_FOR_HINT = 70 };

typedef struct {
    const char *lead; /* the first word or two, which stand out */
    text_style lead_style, style;
    phrase rest;
} sentence;

static sentence plain(text_style style, const char *text)
{
    return (sentence){"", style, style, say("%s", text)};
}

static phrase say_costs(const shared_design *design)
{
    const slq_design_data *data = design->data;
    phrase loss = say_percent(loss_over_lqr(design->design));
    phrase text;
    if (!isnan(data->guarantee_cost) && data->guarantee_covers == SLQ_COVERS_VERTICES)
        text = say("H2 cost at most %s at each vertex, %s above LQR; not proved between them",
                   say_cost(data->guarantee_cost).text, loss.text);
    else if (!isnan(data->guarantee_cost))
        text = say("H2 cost at most %s on the whole polytope, %s above LQR; worst vertex %s",
                   say_cost(data->guarantee_cost).text, loss.text, say_cost(data->h2_cost).text);
    else
        text = say("H2 cost %s%s, %s above LQR", say_cost(data->h2_cost).text,
                   data->dt > 0 ? " a step" : "", loss.text);
    /* The cost is known exactly, so the bound matters only where it is what was minimised. */
    if (isnan(data->guarantee_cost) && data->objective == SLQ_OBJECTIVE_BOUND &&
        isfinite(data->bound) && data->h2_cost <= data->bound * (1 + 1e-9))
        say_more(&text, "; its blocks' bound is %s", say_cost(data->bound).text);
    if (slq_requirements_any(&data->require))
        say_more(&text, "; requirements met%s",
                 isnan(data->guarantee_cost) ? "" : " at each vertex");
    say_more(&text, ".%s", data->allow_drift ? " Modes that cost nothing may drift." : "");
    return text;
}

static sentence replay_verdict(const session_state *session)
{
    const run_history *history = &session->run->history;
    const history_frame *shown = &history->frames[replay_index(session)];
    return (sentence){"Replay.", INK_THIRD | BOLD, INK_PLAIN,
                      say("%s iteration %d, step %d of %d, at %s a second. Not verified.",
                          stage_title(shown->snapshot->stage), shown->snapshot->iteration,
                          shown->number, history->frames[history->count - 1].number,
                          say_number(replay_frames_per_second(session), 2).text)};
}

static sentence verdict(const session_state *session)
{
    if (!session->setup.model)
        return plain(INK_PLAIN, "");
    const run_record *run = session->run;
    const shared_design *design = session->design;
    if (session->replay.number > 0 && replay_index(session) >= 0)
        return replay_verdict(session);
    if (session->freshness == DESIGN_CURRENT)
        return (sentence){"Stable.", INK_GOOD | BOLD, INK_PLAIN, say_costs(design)};
    if (!run_is_running(run))
        return (sentence){"No design.", INK_BAD | BOLD, INK_PLAIN,
                          say("%s", run && run->failure ? run->failure : "r runs again.")};
    sentence result = {run->stopped             ? "Stopping."
                       : session->replay.paused ? "Paused."
                       : run_is_sweep(run)      ? "Sweeping."
                                                : "Solving.",
                       INK_ACCENT | BOLD, INK_FAINT,
                       say("%s", run->stopped ? "" : "x stops the run.")};
    if (design)
        result.rest =
            say("%s %s, H2 cost %s, %s above LQR.",
                session->freshness == DESIGN_STALE ? "The last design, now stale:" : "Best so far:",
                say_count(design->data->blocks, "block").text,
                say_cost(slq_design_true_cost(design->design)).text,
                say_percent(loss_over_lqr(design->design)).text);
    return result;
}

/* The first of several lines, cut to about two rows of this width. */
static phrase say_in_brief(phrase all, int width)
{
    int length = (int)strcspn(all.text, "\n");
    int room = 2 * width - 40;
    if (length <= room && !all.text[length])
        return all;
    for (length = smaller(length, room); length > 0 && (unsigned char)all.text[length] > ' ';)
        length--;
    return say("%.*s … (i shows all)", length, all.text);
}

static phrase say_all_warnings(const session_state *session)
{
    phrase all = say_warnings(session->setup.model->data->notes);
    if (session->run && session->run->warnings)
        say_more(&all, "%s%s", all.text[0] ? "\n" : "", session->run->warnings);
    return all;
}

/* The bound, or a method by itself, gives what was asked for even where more is known. */
static bool is_beaten_on_true_cost(const session_state *session)
{
    const run_record *run = session->run;
    return run && run->options.goal == SLQ_GOAL_GAMMA && curve_is_full(session) &&
           !method_traits_of(run->options.method).prices_norms &&
           curve_better_than(session, &run->options, session->design);
}

static sentence remark_on_design(const explorer_state *explorer, int width)
{
    const session_state *session = explorer->session;
    const slq_design_data *design = session->design->data;
    if (run_is_sweep(session->run) && run_is_running(session->run))
        return plain(INK_ACCENT, "Sweeping γ. x stops, and keeps the points found so far.");
    if (session->reference && session->reference != session->design)
        return plain(INK_THIRD, say("Against the reference: %s",
                                    say_difference(session->design, session->reference).text)
                                    .text);
    if (session->fill && design->status == SLQ_STATUS_INTERRUPTED && session->setup.chosen)
        return plain(INK_ACCENT, "The curve is still filling in, and may improve on this point.");
    if (status_is_cut_short(design->status))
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
    phrase warnings = say_all_warnings(session);
    phrase weaknesses = say_design_warnings(session->design);
    int first = (int)strcspn(weaknesses.text, "\n"); /* never cut, as it ends with its remedy */
    if (first > 0)
        return plain(INK_WARN,
                     say("%.*s%s", first, weaknesses.text,
                         weaknesses.text[first] || warnings.text[0] ? " (i shows more)" : "")
                         .text);
    if (warnings.text[0])
        return plain(INK_WARN, say_in_brief(warnings, width).text);
    if (session->run && session->run->beaten)
        return plain(INK_FAINT, "This design is from the curve: the run ended on a worse one.");
    if (is_beaten_on_true_cost(session))
        return plain(INK_FAINT, "On the true cost, a point of the curve does better for this γ.");
    if (session->previous && !same_pattern(session->previous->data->pattern, design->pattern))
        return plain(INK_FAINT, say("Against the design before: %s",
                                    say_difference(session->design, session->previous).text)
                                    .text);
    if (session->run && session->run->remarks)
        return plain(INK_FAINT, say_in_brief(say("Note: %s", session->run->remarks), width).text);
    bool newcomer = !explorer->dialogs.top && explorer->panels.selection.focus == PANEL_NONE &&
                    width >= ROOM_FOR_HINT && session_options(session).goal == SLQ_GOAL_GAMMA;
    return plain(INK_FAINT, newcomer
                                ? "γ is the price of a block: → gives fewer blocks, ← a lower cost."
                                : "");
}

/* The most useful thing to add to the verdict. */
static sentence remark(const explorer_state *explorer, int width)
{
    static const ink inks[] = {[NOTICE_INFO] = INK_PLAIN,
                               [NOTICE_SUCCESS] = INK_GOOD,
                               [NOTICE_WARNING] = INK_WARN,
                               [NOTICE_ERROR] = INK_BAD};
    const session_state *session = explorer->session;
    if (session->notice.text[0] || !session->setup.model)
        return plain(inks[session->notice_kind], session->notice.text);
    if (session->files.reload_error.text[0])
        return plain(INK_BAD, session->files.reload_error.text);
    panel_id focus = explorer->dialogs.top ? PANEL_NONE : explorer->panels.selection.focus;
    const panel_kind *focused = panel_kind_of(focus);
    phrase detail = focused && focused->describe
                        ? focused->describe(explorer->panels.panels[focus], session)
                        : say("%s", "");
    if (detail.text[0])
        return plain(INK_PLAIN, detail.text);
    if (session->replay.number > 0 || session->replay.paused)
        return plain(INK_FAINT,
                     "Space pauses or goes on, n steps, , . scrub, < > set the pace, Esc leaves.");
    if (session->freshness == DESIGN_CURRENT)
        return remark_on_design(explorer, width);
    if (run_is_running(session->run) || explorer->dialogs.top)
        return plain(INK_FAINT, "");
    return plain(INK_FAINT, session->undo_count > 0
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

static view column_of(view area, int height)
{
    return view_part(area, 1, 0, area.width - 2, height);
}

/* The rows that both sentences need. */
static int full_height(const explorer_state *explorer, view area)
{
    view nowhere = column_of(area, 0);
    sentence first = verdict(explorer->session), second = remark(explorer, nowhere.width);
    return draw_sentence(nowhere, draw_sentence(nowhere, 0, &first), &second);
}

int status_height(const explorer_state *explorer, view area)
{
    enum { ROOM_FOR_TWO = 10 };
    int least = explorer->session->setup.model && area.height >= ROOM_FOR_TWO ? 2 : 1;
    return clamp(full_height(explorer, area), least, area.height / 3);
}

void status_draw(const explorer_state *explorer, view area)
{
    view column = column_of(area, area.height);
    sentence first = verdict(explorer->session), second = remark(explorer, column.width);
    /* Where both do not fit, the notice of what the user has just done comes first. */
    if (explorer->session->notice.text[0] && full_height(explorer, area) > area.height)
        draw_sentence(column, 0, &second);
    else
        draw_sentence(column, draw_sentence(column, 0, &first), &second);
}
