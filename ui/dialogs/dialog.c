#include "dialogs/dialog.h"

#include <stdlib.h>

void *dialog_open(session *owner, const dialog_kind *kind, size_t size)
{
    dialog *self = calloc(1, size);
    if (!self) {
        session_lacks_memory(owner);
        return NULL;
    }
    *self = (dialog){kind, owner->dialog};
    owner->dialog = self;
    return self;
}

void *dialog_find(const session *owner, const dialog_kind *kind)
{
    dialog *found = owner->dialog;
    while (found && found->kind != kind)
        found = found->below;
    return found;
}

void dialog_close(session *owner, int key)
{
    (void)key;
    dialog *self = owner->dialog;
    owner->dialog = self->below;
    if (self->kind->release)
        self->kind->release(self, owner);
    free(self);
}

void dialog_close_all(session *owner)
{
    while (owner->dialog)
        dialog_close(owner, 0);
}

void dialog_press(session *owner, int key)
{
    const dialog_kind *kind = owner->dialog->kind;
    if (!keymap_press(kind->about.keys, owner, key) && kind->type)
        kind->type(owner, key);
}

bool dialog_covers_panels(const session *owner)
{
    for (const dialog *open = owner->dialog; open; open = open->below)
        if (open->kind->fills_screen)
            return true;
    return false;
}

static void draw_from_bottom(dialog *self, session *owner, view area)
{
    if (self->below && !self->kind->fills_screen)
        draw_from_bottom(self->below, owner, area);
    /* What lies under a dialog fades. Neither that nor the header takes clicks. */
    view_restyle(area, INK_FAINT);
    view_unmark((view){area.canvas, 0, 0, area.width, area.y + area.height});
    self->kind->draw(self, owner, area);
}

void dialog_draw_all(session *owner, view area)
{
    if (owner->dialog)
        draw_from_bottom(owner->dialog, owner, area);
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

void dialog_list_row(view row, int item, bool selected, style look, const char *text)
{
    if (selected) {
        look = INK_ACCENT | REVERSE | BOLD;
        view_fill(row, look, L' ');
    }
    view_text(row, 0, 0, look, say("%s%s", selected ? "▸" : " ", text).text);
    view_mark(row, (hotspot){.item = item + 1});
}
