#include "common/traits.h"
#include "panels/text_panel.h"
#include "panels/words.h"

#include <math.h>

enum { NAME_WIDTH = 9, COLUMNS = 6 };

/* Narrow panels drop the columns at the right. */
static int draw_row(view area, int y, text_style style, const char *name,
                    const phrase cells[COLUMNS])
{
    static const int widths[COLUMNS] = {7, 9, 9, 7, 7, 9};
    int end = NAME_WIDTH;
    view_text(area, 0, y, style == INK_PLAIN ? BOLD : style, name);
    for (int i = 0; i < COLUMNS && end + widths[i] <= area.width; i++) {
        end += widths[i];
        view_right(area, end, y, style, cells[i].text);
    }
    return end;
}

static int draw_record(view area, int y, const slq_stage_record *record, const slq_stage *next)
{
    const phrase cells[COLUMNS] = {say_number(record->blocks < 0 ? (double)NAN : record->blocks, 9),
                                   say_cost(record->bound),
                                   say_cost(record->h2_cost),
                                   say("%s", record->objective == SLQ_OBJECTIVE_AUTOMATIC
                                                 ? "–"
                                                 : slq_objective_name(record->objective)),
                                   say("%d", record->iterations),
                                   say_seconds(record->seconds)};
    int end = draw_row(area, y, INK_PLAIN, stage_title(record->stage), cells);
    bool warm_start = hands_over(record, next);
    const char *word = warm_start ? "handed over" : status_word(record->status);
    if (end + 2 + view_measure(area, word) <= area.width)
        view_text(area, end + 2, y, warm_start ? INK_GOOD : status_ink(record->status), word);
    else if (record->status != SLQ_STATUS_CONVERGED && !warm_start)
        view_text(area, 2, ++y, status_ink(record->status), word);
    return y + 1;
}

static int draw_paper_design(view area, int y, const shared_design *paper)
{
    const phrase cells[COLUMNS] = {say("%d", paper->data->blocks), say_cost(paper->data->bound),
                                   say_cost(paper->data->h2_cost),
                                   say("%s", slq_objective_name(paper->data->objective))};
    draw_row(area, y, INK_THIRD, "□ Paper", cells);
    return y + 1;
}

static int write_stages(const session_state *session, view area, int y)
{
    const phrase heads[COLUMNS] = {{"blocks"}, {"bound"}, {"H2 cost"}, {"on"}, {"iter."}, {"time"}};
    const run_record *run = session->run;
    const shared_design *current = session->freshness == DESIGN_CURRENT ? session->design : NULL;
    /* A design that has no run on show brings its own records. */
    const shared_design *design = !run || run_is_sweep(run) ? current : NULL;
    draw_row(area, y++, INK_FAINT, "stage", heads);
    for (int i = 0; design && i < design->data->stage_count; i++) {
        const slq_stage_record *next = slq_design_stage(design->design, i + 1);
        y = draw_record(area, y, slq_design_stage(design->design, i), next ? &next->stage : NULL);
    }
    for (int i = 0; !design && run && i < run->stages.done_count; i++)
        y = draw_record(area, y, &run->stages.done[i], stage_after(&run->stages, i));
    if (session_paper_design(session))
        y = draw_paper_design(area, y, session_paper_design(session));
    if (current && !isnan(current->data->gap))
        y = view_wrap(area, y + 1, INK_PLAIN, say_certificate(current->data).text);
    if (!design && run && run->warnings)
        y = view_paragraphs(area, y + 1, INK_WARN, run->warnings);
    if (!design && run && run->remarks)
        y = view_paragraphs(area, y + 1, INK_FAINT, run->remarks);
    return y;
}

static void update(panel_base *panel, session_state *session, view inside)
{
    text_panel_update(panel, session, inside, write_stages);
}

static void draw(const panel_base *panel, const session_state *session, view border, view inside)
{
    text_panel_draw(panel, session, border, inside, write_stages);
    if (session->freshness == DESIGN_CURRENT)
        view_caption(border, true, INK_PLAIN, session->design->data->method);
}

const panel_kind stages_panel = {
    {"Stages",
     "What each stage reached by itself. The bound is the relaxation's guarantee on the cost; the "
     "H2 cost is what the gain really achieves. The column \"on\" says which of the two the stage "
     "minimised.\n"
     "LQR and Full allow every block. PSGD and DR search for a topology: on the bound, or on the "
     "true cost where the bound does not exist or takes too long. DFT-LQ gives the best bound on "
     "that topology.\n"
     "H2 search adds, drops and swaps blocks on the true cost, and Refine does so on the bound. "
     "Certify proves how far from the best topology that is. Stabilise finds a first stable gain "
     "on given blocks. Polish lowers the true cost on the same blocks.\n"
     "□ Paper is the verified design of PSGD, DR and DFT-LQ on the bound, with nothing after them.",
     text_panel_keys},
    .size = sizeof(text_panel),
    .update = update,
    .draw = draw,
};
