#include "dialogs/comparison.h"

#include "draw/plot.h"
#include "panels/grid.h"
#include "panels/words.h"

#include <math.h>

enum {
    NAME_WIDTH = 12,
    COLUMNS = 7,
    STATUS_WIDTH = 15,
    LEAST_PLOT_HEIGHT = 5,
    ROOM_FOR_GAPS = 110
};

static plot_pen pen_of(const method_comparison *self, int index)
{
    static const text_style inks[] = {INK_ACCENT,   INK_SECOND, INK_THIRD, INK_GOOD,
                                      INK_WARN,     INK_BAD,    INK_HEAT,  INK_HEAT + 4,
                                      INK_HEAT + 5, INK_FAINT};
    bool selected = index == self->cursor;
    return (plot_pen){selected ? BOLD : inks[(size_t)index % (sizeof inks / sizeof *inks)],
                      selected ? 0 : 1, (char)(selected ? '*' : 'a' + index)};
}

static int draw_cells(view row, text_style style, const phrase cells[COLUMNS])
{
    static const int widths[COLUMNS] = {6, 7, 9, 9, 9, 6, 8};
    int end = NAME_WIDTH;
    for (int i = 0; i < COLUMNS && end + widths[i] <= row.width; i++) {
        end += widths[i] + (row.width >= ROOM_FOR_GAPS);
        view_right(row, end, 0, style, cells[i].text);
    }
    return end + 1 + (row.width >= ROOM_FOR_GAPS);
}

static void draw_pattern(view row, int x, slq_pattern pattern)
{
    if (pattern.rows * (pattern.cols + 1) - 1 > row.width - x)
        return;
    for (int i = 0; i < pattern.rows; i++) {
        for (int j = 0; j < pattern.cols; j++)
            view_put(row, x++, 0, slq_reads(pattern, i, j) ? BOLD : INK_FAINT,
                     slq_reads(pattern, i, j) ? L'1' : L'0');
        view_put(row, x++, 0, INK_FAINT, i + 1 < pattern.rows ? L'/' : L' ');
    }
}

static void draw_entry(const method_comparison *self, int index, view row)
{
    const comparison_entry *entry = &self->entries[index];
    const compare_result *result = &entry->result;
    bool done = entry->state == ENTRY_DONE;
    dialog_list_row(view_part(row, 3, 0, NAME_WIDTH - 3, 1), index, index == self->cursor,
                    entry->state == ENTRY_EXCLUDED ? INK_FAINT : pen_of(self, index).style,
                    slq_method_name(entry->method));
    view_mark(row, (hotspot){.item = index + 1});
    if (entry->state == ENTRY_EXCLUDED || entry->state == ENTRY_WAITING) {
        view_text(row, NAME_WIDTH + 2, 0, INK_FAINT,
                  entry->state == ENTRY_EXCLUDED ? "left out" : "waiting");
        return;
    }
    pen_line(view_part(row, 1, 0, 2, 1), pen_of(self, index), 0, 2, 3, 2);
    double none = (double)NAN;
    const phrase cells[COLUMNS] = {
        say_number(done ? result->gamma : none, 2),
        say_number(entry->design ? entry->design->data->blocks : none, 9),
        say_cost(done ? result->bound : none),
        say_cost(done ? result->true_cost : none),
        say_percent(done ? result->loss : none),
        say("%d", result->iterations),
        say_seconds(result->seconds)};
    int x = draw_cells(row, INK_PLAIN, cells);
    const char *status = !done           ? "running"
                         : entry->design ? status_word(entry->design->data->status)
                                         : result->status;
    view_text(row, x, 0,
              !done           ? INK_ACCENT
              : entry->design ? status_ink(entry->design->data->status)
                              : INK_BAD,
              status);
    if (entry->design)
        draw_pattern(row, x + STATUS_WIDTH + 1, entry->design->data->pattern);
}

static void draw_table(const method_comparison *self, view border)
{
    const phrase heads[COLUMNS] = {{"γ"},        {"blocks"}, {"bound"}, {"cost"},
                                   {"over LQR"}, {"iter."},  {"time"}};
    view inside = view_frame(border, "Compare methods", true);
    view_text(inside, 4, 0, INK_FAINT, "method");
    view_text(inside, draw_cells(inside, INK_FAINT, heads), 0, INK_FAINT, "status");
    int first = scroll_to(self->cursor, inside.height - 1, self->count);
    for (int i = first; i < self->count; i++)
        draw_entry(self, i, view_row(inside, i - first + 1));
    view_scrollbar(border, first, inside.height - 1, self->count);
    view_caption(border, true, INK_PLAIN,
                 self->options.refine   ? "refined and polished"
                 : self->options.polish ? "each method's own blocks, polished"
                                        : "each method by itself, unpolished");
}

static void draw_residuals(const method_comparison *self, view area)
{
    plot_axis x = axis_empty(true), y = axis_empty(true);
    for (int i = 0; i < self->count; i++)
        for (int k = 0; k < self->entries[i].result.point_count; k++) {
            axis_cover(&x, self->entries[i].result.points[k].iteration);
            axis_cover(&y, self->entries[i].result.points[k].residual);
        }
    if (axis_is_empty(y)) {
        view_placeholder(area, "No method has iterated yet.");
        return;
    }
    plot_area plot = plot_begin(area, x, y, "iteration");
    for (int turn = 1; turn <= self->count; turn++) {
        int index = (self->cursor + turn) % self->count;
        const compare_result *result = &self->entries[index].result;
        plot_lift(&plot);
        for (int k = 0; k < result->point_count; k++)
            plot_to(&plot, pen_of(self, index), result->points[k].iteration,
                    result->points[k].residual);
    }
}

static void draw_choice(const comparison_entry *entry, view border)
{
    view inside =
        view_frame(border, say("Pattern of %s", slq_method_name(entry->method)).text, false);
    if (entry->design) {
        block_map map = blocks_of_design(entry->design);
        grid_draw(inside, &map, (grid_cursor){0});
        view_unmark(inside);
    } else if (entry->state == ENTRY_DONE) {
        view_wrap(inside, 0, INK_BAD, say_note(&entry->result.failure).text);
    } else {
        view_placeholder(inside, slq_method_summary(entry->method));
    }
}

void comparison_draw(const dialog_base *base, const session_state *session, view area)
{
    const method_comparison *self = (const method_comparison *)base;
    int height =
        clamp(area.height - LEAST_PLOT_HEIGHT - 2, smaller(area.height, 6), self->count + 3);
    draw_table(self, view_part(area, 0, 0, area.width, height));
    if (!self->options.refine && session->setup.options.refine &&
        session->freshness == DESIGN_CURRENT &&
        session->design->data->objective == SLQ_OBJECTIVE_H2)
        view_caption(view_part(area, 0, 0, area.width, height), false, INK_FAINT,
                     "unlike the design on show, these have had no H2 search");
    view lower = view_below(area, height);
    int width = lower.width * 3 / 5;
    if (lower.height < 3)
        return;
    draw_residuals(self,
                   view_frame(view_part(lower, 0, 0, width, lower.height), "Residuals", false));
    draw_choice(&self->entries[self->cursor],
                view_part(lower, width, 0, lower.width - width, lower.height));
}
