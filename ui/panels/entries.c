#include "panels/entries.h"

#include "common/members.h"
#include "draw/label.h"
#include "panels/words.h"

#include <string.h>

/* "-1.23e-10" is the longest number but for the rarest. */
enum { DIGITS = 3, NUMBER_WIDTH = 9, LONGEST_NAME = 14, HEAD_HEIGHT = 2 };

typedef struct {
    const block_map *map;
    int input, measurement; /* the cursor */
    int first_input, rows;
    int spacing; /* 2 leaves a blank row between inputs */
} entry_table;

static int widest(view area, const slq_layout *layout, slq_axis axis)
{
    int width = 0;
    for (int i = 0; i < slq_layout_size(layout, axis); i++)
        width = larger(width, view_measure(area, slq_layout_name(layout, axis, i)));
    return smaller(width, LONGEST_NAME);
}

/* 0 where the groups' names only repeat those of their inputs. */
static int widest_input_group(view area, const slq_layout *layout)
{
    int width = 0;
    bool tells = false;
    for (int i = 0; i < slq_layout_size(layout, SLQ_INPUTS); i++) {
        const char *name =
            slq_layout_group_name(layout, SLQ_INPUTS, slq_layout_group_of(layout, SLQ_INPUTS, i));
        tells = tells || strcmp(name, slq_layout_name(layout, SLQ_INPUTS, i)) != 0;
        width = larger(width, view_measure(area, name));
    }
    return tells ? smaller(width, area.width / 8) : 0;
}

static void draw_row_names(const entry_table *self, view area, int group_width, int name_width)
{
    const slq_layout *layout = self->map->layout;
    for (int k = 0, i = self->first_input, previous = -1; k < self->rows;
         k++, i = member_after(layout, SLQ_INPUTS, i)) {
        const int y = HEAD_HEIGHT + k * self->spacing;
        const int group = slq_layout_group_of(layout, SLQ_INPUTS, i);
        if (group != previous && group_width > 0)
            view_text(area, 0, y, BOLD,
                      say_group(area, layout, SLQ_INPUTS, group, group_width).text);
        view_right(area, area.width, y, i == self->input ? INK_ACCENT | BOLD : INK_PLAIN,
                   label_of_entry(layout, SLQ_INPUTS, i, name_width, area.canvas->ascii).text);
        previous = group;
    }
}

static void draw_column(const entry_table *self, view area, int j)
{
    const block_map *map = self->map;
    const int col = slq_layout_group_of(map->layout, SLQ_MEASUREMENTS, j);
    view_right(
        area, area.width, 1, j == self->measurement ? INK_ACCENT | BOLD : INK_PLAIN,
        label_of_entry(map->layout, SLQ_MEASUREMENTS, j, area.width, area.canvas->ascii).text);
    for (int k = 0, i = self->first_input; k < self->rows;
         k++, i = member_after(map->layout, SLQ_INPUTS, i)) {
        const int row = slq_layout_group_of(map->layout, SLQ_INPUTS, i);
        const bool on = block_is_on(map, row, col);
        const slq_link_rule rule =
            map->rules ? slq_layout_rule(map->rules, row, col) : SLQ_LINK_FREE;
        const view spot = view_row(area, HEAD_HEIGHT + k * self->spacing);
        const text_style style = !on || map->stale ? INK_FAINT : INK_ACCENT;
        view_right(spot, spot.width, 0, style,
                   on ? say_number(slq_entry(map->design->data->K, i, j), DIGITS).text
                   : rule == SLQ_LINK_FORBIDDEN ? "×"
                                                : "·");
        if (rule == SLQ_LINK_PINNED && spot.height > 0 && view_cell(spot, 0, 0)->code == L' ')
            view_put(spot, 0, 0, style, L'◆');
        if (i == self->input && j == self->measurement)
            view_restyle(spot, BOLD | REVERSE);
        view_mark(spot, (hotspot){.item = block_item(map, row, col)});
    }
}

void entries_draw(view area, const block_map *map, int input, int measurement)
{
    const slq_layout *layout = map->layout;
    const int inputs = slq_layout_size(layout, SLQ_INPUTS);
    const int measurements = slq_layout_size(layout, SLQ_MEASUREMENTS);
    const int group_width = widest_input_group(area, layout);
    const int name_width = smaller(widest(area, layout, SLQ_INPUTS), area.width / 6);
    const int margin = group_width + (group_width > 0) + name_width + 1;
    const int pitch = 1 + larger(NUMBER_WIDTH, smaller(widest(area, layout, SLQ_MEASUREMENTS),
                                                       (area.width - margin) / measurements - 1));
    const int cols = smaller(measurements, (area.width - margin - 1) / pitch);
    entry_table table = {map,
                         input,
                         measurement,
                         0,
                         smaller(inputs, area.height - HEAD_HEIGHT),
                         HEAD_HEIGHT + 2 * inputs <= area.height ? 2 : 1};
    if (cols < 1 || table.rows < 1)
        return;
    const int top = scroll_to(position_of_member(layout, SLQ_INPUTS, input), table.rows, inputs);
    const int left =
        scroll_to(position_of_member(layout, SLQ_MEASUREMENTS, measurement), cols, measurements);
    table.first_input = member_at(layout, SLQ_INPUTS, top);
    const int width = margin + cols * pitch + 1;
    const int height = HEAD_HEIGHT + (table.rows - 1) * table.spacing + 1;
    area = view_part(area, (area.width - width) / 2, (area.height - height) / 2, width, height);
    draw_row_names(&table, view_part(area, 0, 0, margin - 1, height), group_width, name_width);
    for (int k = 0, j = member_at(layout, SLQ_MEASUREMENTS, left), start = 0; k < cols; k++) {
        const int col = slq_layout_group_of(layout, SLQ_MEASUREMENTS, j);
        draw_column(&table, view_part(area, margin + k * pitch + 1, 0, pitch - 1, height), j);
        j = member_after(layout, SLQ_MEASUREMENTS, j);
        if (k + 1 < cols && slq_layout_group_of(layout, SLQ_MEASUREMENTS, j) == col)
            continue;
        const view span =
            view_part(area, margin + start * pitch, 0, (k + 1 - start) * pitch, height);
        view_fill(view_part(span, 0, 0, 1, height), INK_FAINT, L'│');
        view_right(span, span.width, 0, BOLD,
                   say_group(area, layout, SLQ_MEASUREMENTS, col, span.width - 1).text);
        start = k + 1;
    }
    if (left > 0)
        view_put(area, margin, 1, INK_FAINT, L'◂');
    if (left + cols < measurements)
        view_put(area, width - 1, 1, INK_FAINT, L'▸');
    if (top > 0)
        view_put(area, margin - 1, HEAD_HEIGHT, INK_FAINT, L'▴');
    if (top + table.rows < inputs)
        view_put(area, margin - 1, height - 1, INK_FAINT, L'▾');
}
