#include "panels/text_panel.h"

static view column_of(view inside, int height)
{
    return view_part(inside, 1, 0, inside.width - 2, height);
}

void text_panel_update(panel_base *panel, const session_state *session, view inside,
                       text_writer *write)
{
    text_panel *self = (text_panel *)panel;
    self->height = write(session, column_of(inside, 0), 0);
    self->scroll = clamp(self->scroll, 0, self->height - inside.height);
}

void text_panel_draw(const panel_base *panel, const session_state *session, view border,
                     view inside, text_writer *write)
{
    const text_panel *self = (const text_panel *)panel;
    write(session, column_of(inside, inside.height), -self->scroll);
    view_scrollbar(border, self->scroll, inside.height, self->height);
}

static void scroll(const ui_event *event)
{
    text_panel *self = event->target;
    self->scroll = key_move(event->key, self->scroll, SCROLL_LIMIT);
}

const key_binding text_panel_keys[] = {
    {LIST_KEYS, "↑↓", "scroll", "Scroll", scroll, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};
