#include "common/traits.h"
#include "panels/text_panel.h"
#include "panels/words.h"

#include <math.h>
#include <string.h>

enum { NAME_WIDTH = 9, COST_WIDTH = 9, COLUMNS = 7 };

/* Narrow panels drop the columns at the right. */
static int draw_row(view area, int y, text_style style, const char *name,
                    const phrase cells[COLUMNS])
{
    static const int widths[COLUMNS] = {6, 9, 9, 9, 6, 6, 8};
    int end = NAME_WIDTH;
    view_text(area, 0, y, style == INK_PLAIN ? BOLD : style, name);
    for (int i = 0; i < COLUMNS && end + widths[i] <= area.width; i++) {
        end += widths[i];
        view_right(area, end, y, style, cells[i].text);
    }
    return end;
}

/* With fewer digits where the usual ones would touch the column before. */
static phrase say_cell(double cost)
{
    phrase text = say_cost(cost);
    for (int digits = 4; digits > 0 && strlen(text.text) >= COST_WIDTH; digits--)
        text = say_number(cost, digits);
    return text;
}

/* What the stage minimised, gamma * blocks included; NaN where blocks have prices of their own. */
static double total_of(const session_state *session, const slq_stage_record *record)
{
    const slq_layout *layout = session_layout(session);
    const slq_options *options = session->run ? &session->run->options : NULL;
    if (!options || options->goal != SLQ_GOAL_GAMMA || record->blocks < 0 ||
        record->objective == SLQ_OBJECTIVE_AUTOMATIC ||
        method_traits_of(options->method).prices_norms)
        return (double)NAN;
    for (int row = 0; row < slq_layout_groups(layout, SLQ_INPUTS); row++)
        for (int col = 0; col < slq_layout_groups(layout, SLQ_MEASUREMENTS); col++)
            if (slq_layout_price(layout, row, col) != 1)
                return (double)NAN;
    return (record->objective == SLQ_OBJECTIVE_BOUND ? record->bound : record->h2_cost) +
           options->gamma * record->blocks;
}

static int draw_record(const session_state *session, view area, int y,
                       const slq_stage_record *record, const slq_stage *next)
{
    const phrase cells[COLUMNS] = {say_number(record->blocks < 0 ? (double)NAN : record->blocks, 9),
                                   say_cell(record->bound),
                                   say_cell(record->h2_cost),
                                   say_cell(total_of(session, record)),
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
    const phrase cells[COLUMNS] = {say("%d", paper->data->blocks), say_cell(paper->data->bound),
                                   say_cell(paper->data->h2_cost), say("%s", ""),
                                   say("%s", slq_objective_name(paper->data->objective))};
    draw_row(area, y, INK_THIRD, "□ Paper", cells);
    return y + 1;
}

static int write_stages(const session_state *session, view area, int y)
{
    const phrase heads[COLUMNS] = {{"blocks"}, {"bound"}, {"H2 cost"}, {"total"},
                                   {"on"},     {"iter."}, {"time"}};
    const run_record *run = session->run;
    const shared_design *current = session->freshness == DESIGN_CURRENT ? session->design : NULL;
    /* A design that has no run on show brings its own records. */
    const shared_design *design = !run || run_is_sweep(run) ? current : NULL;
    draw_row(area, y++, INK_FAINT, "stage", heads);
    for (int i = 0; design && i < design->data->stage_count; i++) {
        const slq_stage_record *next = slq_design_stage(design->design, i + 1);
        y = draw_record(session, area, y, slq_design_stage(design->design, i),
                        next ? &next->stage : NULL);
    }
    for (int i = 0; !design && run && i < run->stages.done_count; i++)
        y = draw_record(session, area, y, &run->stages.done[i], stage_after(&run->stages, i));
    if (session_paper_design(session))
        y = draw_paper_design(area, y, session_paper_design(session));
    if (current && run && run->beaten)
        draw_row(area, y++, INK_SECOND, "● Curve",
                 (const phrase[COLUMNS]){say("%d", current->data->blocks),
                                         say_cell(current->data->bound),
                                         say_cell(current->data->h2_cost)});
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
     "minimised, and the total is that + γ·blocks.\n"
     "LQR and Full allow every block. PSGD and DR search for a topology: on the bound, or on the "
     "true cost where the bound does not exist or takes too long. DFT-LQ gives the best bound on "
     "that topology, in 0 iterations where DR has solved it already.\n"
     "H2 search adds, drops and swaps blocks on the true cost, and Refine does so on the bound. "
     "Certify proves how far from the best topology that is. Stabilise finds a first stable gain "
     "on given blocks. Polish lowers the true cost on the same blocks.\n"
     "□ Paper is the verified design of PSGD, DR and DFT-LQ on the bound, with nothing after them.",
     text_panel_keys},
    .size = sizeof(text_panel),
    .update = update,
    .draw = draw,
};
