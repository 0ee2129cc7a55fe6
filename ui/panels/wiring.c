#include "panels/graph.h"
#include "panels/words.h"

enum { LONGEST_LABEL = 14, LEAST_PITCH = 2, WIDEST_PITCH = 12, TALLEST_PITCH = 3, HEAD_WIDTH = 3 };

static bool is_read(const block_map *map, int col)
{
    for (int row = 0; row < map->rows; row++)
        if (block_is_on(map, row, col))
            return true;
    return false;
}

static int widest(const block_map *map, view area, slq_axis axis)
{
    int width = 1;
    for (int i = 0; i < slq_layout_groups(map->layout, axis); i++)
        width = larger(width, view_measure(area, slq_layout_group_name(map->layout, axis, i)));
    return smaller(width, LONGEST_LABEL);
}

typedef struct {
    bool all_groups;   /* or only those that are read */
    int count;         /* of the groups on show */
    int margin, pitch; /* the first line's column, and the columns between lines */
    int tiers;         /* rows over which the groups' names alternate */
    int top, rows;     /* the controllers on show */
    int spacing;       /* rows between them */
} wiring_plan;

static bool plan_wiring(const topology_graph *self, view area, wiring_plan *plan)
{
    const block_map *map = self->map;
    const int label = widest(map, area, SLQ_MEASUREMENTS);
    plan->margin = smaller(widest(map, area, SLQ_INPUTS), area.width / 4) + HEAD_WIDTH;
    const int room = area.width - plan->margin;
    plan->all_groups = map->cols * (smaller(label, 2 * HEAD_WIDTH) + 1) <= room;
    plan->count = 0;
    for (int col = 0; col < map->cols; col++)
        plan->count += plan->all_groups || is_read(map, col);
    plan->pitch = smaller(room / (plan->count + 1), larger(WIDEST_PITCH, label + 1));
    plan->tiers = plan->pitch > label ? 1 : 2;
    plan->rows = smaller(map->rows, area.height - plan->tiers);
    plan->top = scroll_to(self->row, plan->rows, map->rows);
    plan->spacing = clamp((area.height - plan->tiers) / map->rows, 1, TALLEST_PITCH);
    return plan->pitch >= LEAST_PITCH && plan->rows >= smaller(map->rows, 2);
}

static int line_of(const wiring_plan *plan, int row)
{
    return plan->tiers + (row - plan->top + 1) * plan->spacing - 1;
}

/* A group's name, and its line down to the last controller that reads it. */
static void draw_group(const topology_graph *self, view area, const wiring_plan *plan, int col,
                       int index)
{
    const block_map *map = self->map;
    const int x = plan->margin + plan->pitch / 2 + index * plan->pitch, tier = index % plan->tiers;
    const phrase name =
        say_group(area, map->layout, SLQ_MEASUREMENTS, col, plan->tiers * plan->pitch - 1);
    view_text(area, x - (view_measure(area, name.text) - 1) / 2, tier,
              is_read(map, col) && !map->stale ? INK_THIRD : INK_FAINT, name.text);
    for (int row = plan->top, y = plan->tiers; row < plan->top + plan->rows; row++) {
        if (!block_is_on(map, row, col))
            continue;
        const int line = line_of(plan, row);
        const text_style style = graph_link_style(self, row, col);
        for (; y < line; y++)
            if (view_cell(area, x, y) && view_cell(area, x, y)->code == L' ')
                view_put(area, x, y, INK_FAINT, L'│');
        view_put(area, x, y++, style, network_is_local(self->network, row, col) ? L'○' : L'●');
        const phrase marks = graph_link_marks(self, row, col);
        if (view_measure(area, marks.text) < plan->pitch)
            view_text(area, x + 1, line, style, marks.text);
        view_mark(view_part(area, x, line, 1, 1), (hotspot){.item = block_item(map, row, col)});
    }
}

static void draw_controller(const topology_graph *self, view area, const wiring_plan *plan, int row)
{
    const block_map *map = self->map;
    const int y = line_of(plan, row), end = plan->margin - HEAD_WIDTH;
    const phrase name = say_group(area, map->layout, SLQ_INPUTS, row, end);
    const int width = view_measure(area, name.text);
    graph_draw_node(self, view_part(area, end - width, y, width, 1), name.text, row);
    int last = -1;
    for (int col = 0, index = 0; col < map->cols; col++) {
        last = block_is_on(map, row, col) ? index : last;
        index += plan->all_groups || is_read(map, col);
    }
    const text_style style =
        map->stale || (self->focused && row != self->row) ? INK_FAINT : INK_ACCENT;
    if (last < 0)
        return;
    view_fill(view_part(area, end + 1, y, HEAD_WIDTH - 1 + plan->pitch / 2 + last * plan->pitch, 1),
              style, L'─');
    view_put(area, end + 1, y, style, L'◀');
}

graph_form graph_draw_wiring(const topology_graph *self, view area)
{
    wiring_plan plan;
    if (!plan_wiring(self, area, &plan))
        return GRAPH_NO_ROOM;
    const int spare = area.width - plan.margin - (plan.count + 1) * plan.pitch;
    const int height = plan.tiers + plan.rows * plan.spacing;
    area = view_part(area, plan.all_groups ? spare / 2 : 0, (area.height - height) / 2, area.width,
                     height);
    for (int row = plan.top; row < plan.top + plan.rows; row++)
        draw_controller(self, area, &plan, row);
    for (int col = 0, index = 0; col < self->map->cols; col++)
        if (plan.all_groups || is_read(self->map, col))
            draw_group(self, area, &plan, col, index++);
    /* Over the groups' lines. */
    for (int row = plan.top; row < plan.top + plan.rows; row++)
        if (blocks_in_row(self->map, row) == 0)
            view_text(area, plan.margin - HEAD_WIDTH + 1, line_of(&plan, row), INK_FAINT,
                      "reads nothing");
    return plan.rows == self->map->rows ? GRAPH_WHOLE : GRAPH_PART;
}
