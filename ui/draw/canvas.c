#include "draw/canvas.h"

#include "draw/figure.h"
#include "draw/glyph.h"

#include <stdlib.h>
#include <string.h>

view canvas_begin(canvas *self, int width, int height)
{
    if (width != self->width || height != self->height) {
        canvas_release(self);
        if (width > 0 && height > 0)
            self->cells = calloc((size_t)width * (size_t)height, sizeof *self->cells);
        if (self->cells) {
            self->width = width;
            self->height = height;
        }
    }
    view whole = {self, 0, 0, self->width, self->height};
    view_clear(whole);
    return whole;
}

void canvas_release(canvas *self)
{
    free(self->cells);
    self->cells = NULL;
    self->width = self->height = 0;
}

view view_part(view whole, int x, int y, int width, int height)
{
    int left = clamp(x, 0, whole.width);
    int top = clamp(y, 0, whole.height);
    return (view){whole.canvas, whole.x + left, whole.y + top,
                  clamp(x + width, left, whole.width) - left,
                  clamp(y + height, top, whole.height) - top};
}

view view_row(view whole, int y)
{
    return view_part(whole, 0, y, whole.width, 1);
}

view view_below(view whole, int y)
{
    return view_part(whole, 0, y, whole.width, whole.height - y);
}

view view_popup(view whole, int width, int height)
{
    width = smaller(width, whole.width);
    height = smaller(height, whole.height);
    view popup =
        view_part(whole, (whole.width - width) / 2, (whole.height - height) / 2, width, height);
    view_clear(popup);
    return popup;
}

cell *view_cell(view area, int x, int y)
{
    if (x < 0 || y < 0 || x >= area.width || y >= area.height)
        return NULL;
    return &area.canvas->cells[(area.y + y) * area.canvas->width + area.x + x];
}

/* Overwriting half of a wide character blanks its other half. */
static void overwrite(view area, int x, int y, text_style style, wchar_t code)
{
    cell *target = view_cell(area, x, y);
    if (!target)
        return;
    if (target->code == 0 && area.x + x > 0)
        target[-1].code = L' ';
    if (area.x + x + 1 < area.canvas->width && target[1].code == 0)
        target[1].code = L' ';
    *target = (cell){code, 0, style, target->hotspot};
}

void view_clear(view area)
{
    view_fill(area, INK_PLAIN, L' ');
    view_unmark(area);
}

void view_put(view area, int x, int y, text_style style, wchar_t code)
{
    overwrite(area, x, y, style, area.canvas->ascii ? glyph_of(code, true).codes[0] : code);
}

void view_fill(view area, text_style style, wchar_t code)
{
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++)
            view_put(area, x, y, style, code);
}

void view_restyle(view area, text_style style)
{
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++)
            view_cell(area, x, y)->style = style;
}

void view_mark(view area, hotspot spot)
{
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++) {
            hotspot *old = &view_cell(area, x, y)->hotspot;
            *old = (hotspot){spot.panel ? spot.panel : old->panel, spot.key ? spot.key : old->key,
                             spot.item ? spot.item : old->item};
        }
}

void view_unmark(view area)
{
    for (int y = 0; y < area.height; y++)
        for (int x = 0; x < area.width; x++)
            view_cell(area, x, y)->hotspot = (hotspot){0};
}

int view_measure(view area, const char *text)
{
    int width = 0;
    while (*text) {
        glyph next = glyph_next(&text, area.canvas->ascii);
        width += next.count * next.width;
    }
    return width;
}

static int put_glyph(view area, int x, int y, text_style style, glyph shape)
{
    cell *before = view_cell(area, x - 1, y);
    if (shape.width == 0 && before)
        before->mark = shape.codes[0];
    for (int i = 0; i < shape.count && shape.width > 0; i++, x += shape.width) {
        if (!view_cell(area, x, y) || x + shape.width > area.width)
            continue;
        overwrite(area, x, y, style, shape.codes[i]);
        if (shape.width == 2)
            overwrite(area, x + 1, y, style, 0);
    }
    return x;
}

int view_text(view area, int x, int y, text_style style, const char *text)
{
    bool cut = x + view_measure(area, text) > area.width;
    while (*text && x <= area.width)
        x = put_glyph(area, x, y, style, glyph_next(&text, area.canvas->ascii));
    if (cut)
        view_put(area, area.width - 1, y, style, L'…');
    return smaller(x, area.width);
}

int view_right(view area, int end, int y, text_style style, const char *text)
{
    int x = larger(0, end - view_measure(area, text));
    view_text(view_part(area, 0, 0, end, area.height), x, y, style, text);
    return x;
}

void view_centre(view area, int y, text_style style, const char *text)
{
    view_text(area, larger(0, (area.width - view_measure(area, text)) / 2), y, style, text);
}

static const char *line_end(view area, const char *text)
{
    const char *space = NULL;
    int width = 0;
    for (const char *at = text;;) {
        if (*at == '\0' || *at == '\n')
            return at;
        if (*at == ' ' && at > text && at[1] != '%')
            space = at;
        const char *start = at;
        glyph next = glyph_next(&at, area.canvas->ascii);
        width += next.count * next.width;
        if (width > area.width && start > text)
            return space ? space : start;
    }
}

static int wrap(view area, int y, text_style style, const char *text, int spacing)
{
    for (; *text; y++) {
        const char *start = text;
        const char *end = line_end(area, text);
        for (int x = 0; text < end;)
            x = put_glyph(area, x, y, style, glyph_next(&text, area.canvas->ascii));
        if (*text == '\n' && text[1] && text[1] != '\n' && start < end)
            y += spacing;
        if (*text == ' ' || *text == '\n')
            text++;
    }
    return y;
}

int view_wrap(view area, int y, text_style style, const char *text)
{
    return wrap(area, y, style, text, 0);
}

int view_paragraphs(view area, int y, text_style style, const char *text)
{
    return wrap(area, y, style, text, 1);
}

int view_wrapped_height(view area, const char *text)
{
    area.height = 0;
    return view_wrap(area, 0, INK_PLAIN, text);
}

void view_placeholder(view area, const char *text)
{
    int width = smaller(view_measure(area, text), smaller(area.width - 2, 52));
    view column = view_part(area, (area.width - width) / 2, 0, width, area.height);
    view_wrap(column, larger(0, (area.height - view_wrapped_height(column, text)) / 2), INK_FAINT,
              text);
}

view view_inside(view area)
{
    return view_part(area, 1, 1, area.width - 2, area.height - 2);
}

view view_frame(view area, const char *title, bool focused)
{
    const wchar_t *border = focused ? L"━┃┏┓┗┛" : L"─│╭╮╰╯";
    text_style style = focused ? INK_ACCENT : INK_FAINT;
    int right = area.width - 1;
    int bottom = area.height - 1;
    for (int side = 0; side < 2; side++) {
        view_fill(view_row(area, side * bottom), style,
                  focused && area.canvas->ascii ? L'=' : border[0]);
        view_fill(view_part(area, side * right, 1, 1, bottom - 1), style, border[1]);
        view_put(area, 0, side * bottom, style, border[2 + 2 * side]);
        view_put(area, right, side * bottom, style, border[3 + 2 * side]);
    }
    view_text(view_part(area, 1, 0, area.width - 2, 1), 0, 0,
              (focused ? INK_ACCENT : INK_PLAIN) | BOLD, say(" %s ", title).text);
    return view_inside(area);
}

void view_caption(view frame, bool top, text_style style, const char *text)
{
    figure_add_caption(frame.canvas->figure, text);
    int y = top ? 0 : frame.height - 1;
    int start = frame.width - 4 - view_measure(frame, text);
    const cell *last = view_cell(frame, frame.width - 2, y);
    if (start < 2 || !last || !*text)
        return;
    for (int x = start - 1; x < frame.width - 2; x++)
        if (view_cell(frame, x, y)->code != last->code)
            return;
    view_text(frame, start, y, style, say(" %s ", text).text);
}

void view_scrollbar(view frame, int first, int shown, int count)
{
    int track = frame.height - 2;
    if (count <= shown || track < 2)
        return;
    int length = clamp(track * shown / count, 1, track - 1);
    int start = clamp((track - length) * first / (count - shown), 0, track - length);
    const cell *corner = view_cell(frame, 0, 0);
    bool heavy = frame.canvas->ascii || (corner && corner->code == L'┏');
    view_fill(view_part(frame, frame.width - 1, 1 + start, 1, length), INK_ACCENT,
              heavy ? L'█' : L'▐');
}
