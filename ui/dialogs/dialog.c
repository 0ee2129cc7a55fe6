#include "dialogs/dialog.h"

#include <stdlib.h>

void *dialog_open(session_state *session, const dialog_kind *kind, size_t size)
{
    dialog *self = calloc(1, size);
    if (!self) {
        session_lacks_memory(session);
        return NULL;
    }
    *self = (dialog){kind, session->dialog};
    session->dialog = self;
    return self;
}

void *dialog_find(const session_state *session, const dialog_kind *kind)
{
    dialog *found = session->dialog;
    while (found && found->kind != kind)
        found = found->below;
    return found;
}

void dialog_close(session_state *session, int key)
{
    (void)key;
    dialog *self = session->dialog;
    session->dialog = self->below;
    if (self->kind->release)
        self->kind->release(self, session);
    free(self);
}

void dialog_close_all(session_state *session)
{
    while (session->dialog)
        dialog_close(session, 0);
}

void dialog_press(session_state *session, int key)
{
    const dialog_kind *kind = session->dialog->kind;
    if (!keymap_press(kind->about.keys, session, key) && kind->type)
        kind->type(session, key);
}

bool dialog_covers_panels(const session_state *session)
{
    for (const dialog *open = session->dialog; open; open = open->below)
        if (open->kind->fills_screen)
            return true;
    return false;
}

static void draw_from_bottom(dialog *self, session_state *session, view area)
{
    if (self->below && !self->kind->fills_screen)
        draw_from_bottom(self->below, session, area);
    /* What lies under a dialog fades. Neither that nor the header takes clicks. */
    view_restyle(area, INK_FAINT);
    view_unmark((view){area.canvas, 0, 0, area.width, area.y + area.height});
    self->kind->draw(self, session, area);
}

void dialog_draw_all(session_state *session, view area)
{
    if (session->dialog)
        draw_from_bottom(session->dialog, session, area);
}

view dialog_column(view area, int width)
{
    return view_part(area, 0, 0, smaller(width, area.width) - 4, 0);
}

view dialog_box(view area, const char *title, int width, int height)
{
    view inside = view_frame(view_popup(area, width, height + 2), title, true);
    return view_part(inside, 1, 0, inside.width - 2, inside.height);
}

void dialog_list_row(view row, int item, bool selected, text_style style, const char *text)
{
    if (selected) {
        style = INK_ACCENT | REVERSE | BOLD;
        view_fill(row, style, L' ');
    }
    view_text(row, 0, 0, style, say("%s%s", selected ? "▸" : " ", text).text);
    view_mark(row, (hotspot){.item = item + 1});
}
