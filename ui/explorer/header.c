#include "common/clock.h"
#include "common/traits.h"
#include "explorer/bars.h"

#include "panels/words.h"
#include "session/files.h"

#include <math.h>

static phrase say_gamma(const session_state *session)
{
    double gamma = session->setup.options.gamma, trying = run_latest_gamma(session->run);
    if (!isnan(gamma))
        return say("γ %s", say_number(gamma, 4).text);
    return isnan(trying) ? say("γ auto") : say("γ auto, trying %s", say_number(trying, 4).text);
}

static phrase say_goal(const session_state *session)
{
    slq_options options = session_options(session);
    if (session->setup.chosen)
        return say("chosen: %s", say_count(session->setup.chosen->data->blocks, "block").text);
    switch (options.goal) {
    case SLQ_GOAL_PATTERN:
        return say("given topology");
    case SLQ_GOAL_BLOCKS:
        return say("≤ %s", say_count(options.blocks, "block").text);
    case SLQ_GOAL_MAX_LOSS:
        return say("loss ≤ %s %%", say_number(options.max_loss, 4).text);
    default:
        return say_gamma(session);
    }
}

static const char *objective_word(const session_state *session)
{
    if (session->design && session->freshness != DESIGN_STALE)
        return slq_objective_name(session->design->data->objective);
    slq_options options = session_options(session);
    if (options.objective == SLQ_OBJECTIVE_AUTOMATIC)
        options.objective =
            options.no_relaxation ? SLQ_OBJECTIVE_H2 : session->setup.model->data->objective;
    if (slq_requirements_any(&session->setup.model->data->require) &&
        options.objective == SLQ_OBJECTIVE_AUTOMATIC)
        options.objective = SLQ_OBJECTIVE_H2;
    return slq_objective_name(options.objective == SLQ_OBJECTIVE_AUTOMATIC ? SLQ_OBJECTIVE_BOUND
                                                                           : options.objective);
}

static void add_fact(view row, int *x, text_style style, const char *text)
{
    if (*x + view_measure(row, text) <= row.width)
        *x = view_text(row, *x, 0, style, text) + 2;
}

static void add_kind(view row, int *x, const slq_model_data *plant)
{
    phrase kind = say_controller_kind(plant);
    if (kind.text[0])
        *x = view_text(row, *x, 0, INK_THIRD, kind.text) + 2;
}

static int draw_button(view row, int end, text_style style, const char *text, int key)
{
    int start = view_right(row, end, 0, style, text);
    view_mark(view_part(row, start, 0, end - start, 1), (hotspot){.key = key});
    return start - 2;
}

static void draw_title(const session_state *session, view row, int x)
{
    const slq_model_data *plant = session->setup.model->data;
    int end = draw_button(row, row.width - 1, INK_FAINT, objective_word(session), 't');
    end = draw_button(row, end, INK_SECOND | BOLD, say_goal(session).text, 'g');
    row = view_part(row, 0, 0, end, 1);
    int kind = view_measure(row, say_controller_kind(plant).text);
    int room = larger((end - x) / (kind > 0 ? 5 : 2), end - x - larger(40, kind + 12));
    room = larger(room, smaller((end - x) / 2, end - x - kind - 12));
    x = view_text(view_part(row, 0, 0, x + room, 1), x, 0, BOLD, plant->name) + 2;
    if (files_unsaved(session))
        add_fact(row, &x, INK_WARN, "edited");
    add_kind(row, &x, plant);
    add_fact(row, &x, INK_PLAIN, say_count(plant->states, "state").text);
    add_fact(row, &x, INK_PLAIN, say_count(plant->inputs, "input").text);
    add_fact(row, &x, INK_PLAIN,
             say("%d×%d blocks", slq_layout_groups(plant->layout, SLQ_INPUTS),
                 slq_layout_groups(plant->layout, SLQ_MEASUREMENTS))
                 .text);
    if (plant->vertices > 1)
        add_fact(row, &x, INK_PLAIN, say("%d vertices", plant->vertices).text);
}

/* The row of stages is drawn with less and less detail until it fits. */
typedef enum { ALL_STAGES, MAIN_STAGES, BARE_STAGES } detail;

typedef struct {
    view row;
    detail level;
    int x;
    bool draws;
} stage_row;

static void add_stage(stage_row *self, slq_stage stage, text_style style, const char *mark,
                      int count)
{
    phrase name = say("%s ", stage_title(stage));
    phrase number = count > 0 && self->level != BARE_STAGES ? say(" %d", count) : say("%s", "");
    const char *parts[] = {name.text, mark, number.text};
    const text_style looks[] = {style == INK_FAINT ? INK_FAINT : INK_PLAIN, style, INK_FAINT};
    for (int i = 0; i < 3; i++) {
        if (self->draws)
            view_text(self->row, self->x, 0, looks[i], parts[i]);
        self->x += view_measure(self->row, parts[i]);
    }
    self->x += self->level == ALL_STAGES ? 3 : 2;
}

static bool is_planned(const stage_list *stages, slq_stage stage)
{
    for (int i = 0; i < stages->planned_count; i++)
        if (stages->planned[i] == stage)
            return true;
    return false;
}

static void add_stages(stage_row *self, const run_record *run)
{
    static const char *const spinner[] = {"◐", "◓", "◑", "◒"};
    const stage_list *stages = &run->stages;
    for (int i = 0; i < stages->done_count; i++) {
        const slq_stage_record *done = &stages->done[i];
        bool preparation = stage_is_preparation(done->stage);
        bool converged = done->status == SLQ_STATUS_CONVERGED;
        if ((preparation && self->level != ALL_STAGES) || is_planned(stages, done->stage))
            continue;
        if (hands_over(done, stage_after(stages, i)))
            add_stage(self, done->stage, INK_GOOD, "▸", done->iterations);
        else
            add_stage(self, done->stage, status_ink(done->status),
                      converged ? "✓" : status_word(done->status),
                      preparation ? 0 : done->iterations);
    }
    const slq_snapshot *latest = run_latest_snapshot(run);
    for (int i = 0; run_is_running(run) && i < stages->planned_count; i++) {
        slq_stage stage = stages->planned[i];
        if (i > 0)
            add_stage(self, stage, INK_FAINT, "·", 0);
        else
            add_stage(self, stage, INK_ACCENT | BOLD, spinner[(int)fmod(8 * seconds_now(), 4)],
                      latest && latest->stage == stage ? latest->iteration : 0);
    }
}

static void draw_stages(const session_state *session, view row)
{
    const run_record *run = session->run;
    if (session->setup.chosen && !run) {
        view_text(row, 1, 0, INK_FAINT, "A design found earlier. r solves again.");
        return;
    }
    if (!run)
        return;
    const slq_snapshot *latest = run_latest_snapshot(run);
    int end = view_right(row, row.width - 1, 0, INK_FAINT,
                         latest ? say_seconds(latest->seconds).text : "");
    if (session->replay.paused)
        end = view_right(row, end - 1, 0, INK_WARN | REVERSE, " paused ");
    stage_row line = {view_part(row, 0, 0, end - 1, 1), ALL_STAGES, 1, false};
    for (; line.level != BARE_STAGES; line.level++, line.x = 1) {
        add_stages(&line, run);
        if (line.x <= end + 1)
            break;
    }
    line.x = 1;
    line.draws = true;
    add_stages(&line, run);
}

int header_height(const session_state *session, view whole)
{
    enum { ROOM_FOR_STAGES = 12 };
    return session->setup.model && whole.height >= ROOM_FOR_STAGES ? 2 : 1;
}

void header_draw(const session_state *session, view area)
{
    enum { ROOM_FOR_BRAND = 50 };
    int x = 1;
    if (area.width >= ROOM_FOR_BRAND)
        x = view_text(area, 0, 0, INK_ACCENT | BOLD | REVERSE, " sparselq ") + 1;
    if (!session->setup.model) {
        view_text(area, x, 0, INK_FAINT, "sparse state feedback: who needs to read whom?");
        return;
    }
    draw_title(session, view_row(area, 0), x);
    if (area.height > 1)
        draw_stages(session, view_row(area, 1));
}
