#include "panels/grid.h"

#include "panels/words.h"

#include <math.h>

enum { LONGEST_LABEL = 12, WIDEST_CELL = 14, TALLEST_CELL = 5 };

static int widest_name(view area, const block_map *map, slq_axis axis)
{
    int width = 0;
    for (int i = 0; i < slq_layout_groups(map->layout, axis); i++)
        width = larger(width, view_measure(area, slq_layout_group_name(map->layout, axis, i)));
    return width;
}

static int divide_up(int count, int size)
{
    return (count + size - 1) / larger(size, 1);
}

static text_style heat_style(const block_map *map, int level)
{
    return map->stale ? INK_FAINT : INK_HEAT + (text_style)level;
}

static void draw_fill(view spot, const block_map *map, double size, bool spaced)
{
    int level = heat_level(map->heat, size);
    text_style style = heat_style(map, level);
    bool solid = spot.canvas->colour && !spot.canvas->ascii && !map->stale;
    view_fill(spot, style, solid ? L'█' : heat_shade(level));
    if (spaced)
        view_fill(view_row(spot, spot.height - 1), style,
                  !solid            ? L' '
                  : spot.height > 1 ? L'▀'
                                    : L'▇');
    phrase number = say_number(size, 2);
    if (spot.height > 1 && view_measure(spot, number.text) + 2 <= spot.width)
        view_centre(spot, (spot.height - 2 + spot.height % 2) / 2 - (spot.height == 3 && !solid),
                    style | (solid ? REVERSE : BOLD), number.text);
}

static void draw_block(view spot, const block_map *map, int row, int col, bool selected)
{
    bool on = block_is_on(map, row, col);
    int change = block_change(map, row, col);
    slq_link_rule rule = map->rules ? slq_layout_rule(map->rules, row, col) : SLQ_LINK_FREE;
    int x = (spot.width - 1) / 2,
        y = (spot.height - 1) / 2 - (spot.height == 3 && !spot.canvas->colour);
    text_style mark = BOLD;
    if (on) {
        double size = slq_entry(map->magnitude, row, col);
        draw_fill(spot, map, size,
                  spot.height > 1 || (spot.canvas->colour && !spot.canvas->ascii && !map->stale));
        mark |= REVERSE | heat_style(map, heat_level(map->heat, size));
    } else if (rule == SLQ_LINK_FORBIDDEN) {
        view_put(spot, x, y, INK_BAD, L'×');
    } else {
        view_put(spot, x, y, change < 0 ? INK_WARN | BOLD : INK_FAINT, change < 0 ? L'−' : L'·');
    }
    if (change > 0)
        view_put(spot, spot.width > 5, 0, mark, L'+');
    if (rule == SLQ_LINK_PINNED)
        view_put(spot, spot.width > 5 ? spot.width - 2 : x, 0, mark, L'◆');
    if (selected && spot.width >= 3) {
        view_put(spot, 0, y, BOLD | REVERSE, L'[');
        view_put(spot, spot.width - 1, y, BOLD | REVERSE, L']');
    } else if (selected) {
        view_fill(spot, BOLD | REVERSE, on ? L'●' : L'○');
    }
    view_mark(spot, (hotspot){.item = block_item(map, row, col)});
}

static text_style label_style(bool selected)
{
    return selected ? INK_ACCENT | BOLD : INK_PLAIN;
}

/* Over narrow columns, as many numbers as fit. */
static void label_columns(view row, const block_map *map, int first, int pitch, grid_cursor cursor)
{
    for (int col = first, x = 0, vacant = 0; x < row.width; col++, x += pitch) {
        text_style style = label_style(cursor.shown && col == cursor.col);
        phrase number = say("%d", col + 1);
        if (pitch > 3)
            view_centre(view_part(row, x, 0, pitch - 1, 1), 0, style,
                        say_group(row, map->layout, SLQ_MEASUREMENTS, col, pitch - 1).text);
        else if (x >= vacant && x + view_measure(row, number.text) <= row.width &&
                 (pitch > 2 || map->cols < 10 || col == 0 || (col + 1) % 5 == 0))
            vacant = view_text(row, x, 0, style == INK_PLAIN ? INK_FAINT : style, number.text) + 1;
    }
}

static void draw_cells(view area, const block_map *map, int margin, grid_cursor cursor)
{
    int tall = clamp((area.height - 1) / map->rows, 1, TALLEST_CELL);
    int pitch = clamp((area.width - margin) / map->cols, cursor.scrolls ? 2 : 1, WIDEST_CELL);
    pitch = smaller(pitch, larger(3 * tall + 5, widest_name(area, map, SLQ_MEASUREMENTS) + 1));
    tall = smaller(tall, larger(1, pitch / 2));
    int head = map->rows != area.height;
    int rows = smaller(map->rows, (area.height - head) / tall);
    int cols = smaller(map->cols, (area.width - margin) / pitch);
    int top = scroll_to(cursor.row, rows, map->rows), left = scroll_to(cursor.col, cols, map->cols);
    int width = margin + cols * pitch, height = head + rows * tall;
    area = view_part(area, (area.width - width) / 2, (area.height - height) / 2, width, height);
    label_columns(view_part(area, margin, 0, cols * pitch, head), map, left, pitch, cursor);
    for (int row = top; row < top + rows; row++) {
        int y = head + (row - top) * tall;
        view_right(area, margin - 1, y + (tall - 1) / 2,
                   label_style(cursor.shown && row == cursor.row),
                   say_group(area, map->layout, SLQ_INPUTS, row, margin - 1).text);
        for (int col = left; col < left + cols; col++)
            draw_block(
                view_part(area, margin + (col - left) * pitch, y, larger(1, pitch - 1), tall), map,
                row, col, cursor.shown && row == cursor.row && col == cursor.col);
    }
}

/* The heat of the strongest of the blocks that share a half cell, or -1. */
static int packed_level(const block_map *map, int top, int rows, int left, int cols)
{
    double size = -1;
    for (int col = left; col < smaller(left + cols, map->cols); col++)
        for (int row = top; row < smaller(top + rows, map->rows); row++)
            if (block_is_on(map, row, col))
                size = fmax(size, slq_entry(map->magnitude, row, col));
    return size < 0 ? -1 : heat_level(map->heat, size);
}

static void draw_halves(view spot, const block_map *map, int upper, int lower)
{
    text_style style = heat_style(map, larger(0, upper < 0 ? lower : upper));
    if (upper < 0 && lower < 0)
        view_put(spot, 0, 0, INK_FAINT, L'·');
    else if (upper < 0 || lower < 0)
        view_fill(spot, style, upper < 0 ? L'▄' : L'▀');
    else if (spot.canvas->colour && !spot.canvas->ascii)
        view_fill(spot, style | heat_style(map, lower) << STYLE_PAPER, L'▀');
    else
        view_fill(spot, style, L'█');
}

static void draw_packed(view area, const block_map *map, grid_cursor cursor)
{
    int margin = view_measure(area, say("%d ", map->rows).text);
    int down = divide_up(map->rows, 2 * area.height);
    int across = divide_up(map->cols, area.width - margin);
    int height = divide_up(map->rows, 2 * down), columns = divide_up(map->cols, across);
    int pitch = clamp((area.width - margin) / columns, 1, 3);
    int width = margin + columns * pitch;
    area = view_part(area, (area.width - width) / 2, (area.height - height) / 2, width, height);
    for (int y = 0; y < height; y++) {
        int row = 2 * down * y;
        view_right(area, margin - 1, y, INK_FAINT, say("%d", row + 1).text);
        for (int x = 0; x < columns; x++) {
            view spot = view_part(area, margin + x * pitch, y, pitch, 1);
            draw_halves(spot, map, packed_level(map, row, down, x * across, across),
                        packed_level(map, row + down, down, x * across, across));
            view_mark(spot, (hotspot){.item = block_item(map, row, x * across)});
            if (cursor.shown && cursor.row / (2 * down) == y && cursor.col / across == x)
                view_fill(spot, BOLD | REVERSE,
                          block_is_on(map, cursor.row, cursor.col) ? L'●' : L'○');
        }
    }
}

void grid_draw(view area, const block_map *map, grid_cursor cursor)
{
    if (area.width < 8 || area.height < 1)
        return;
    int margin =
        smaller(widest_name(area, map, SLQ_INPUTS), smaller(LONGEST_LABEL, area.width / 4)) + 1;
    if (cursor.scrolls || (map->rows <= area.height && map->cols <= area.width - margin))
        draw_cells(area, map, margin, cursor);
    else
        draw_packed(area, map, cursor);
}
