#include "dialogs/dialog.h"

#include <assert.h>
#include <stdlib.h>

void *dialog_open(dialog_stack *dialogs, const dialog_kind *kind, size_t size)
{
    assert(size >= sizeof(dialog_base));
    dialog_base *self = calloc(1, size);
    if (!self) {
        session_lacks_memory(dialogs->session);
        return NULL;
    }
    *self = (dialog_base){kind, dialogs, dialogs->top};
    dialogs->top = self;
    return self;
}

void *dialog_top(const dialog_stack *dialogs, const dialog_kind *kind)
{
    assert(dialogs->top && dialogs->top->kind == kind);
    (void)kind;
    return dialogs->top;
}

static void close_top(dialog_stack *dialogs)
{
    dialog_base *self = dialogs->top;
    dialogs->top = self->below;
    if (self->kind->release)
        self->kind->release(self, dialogs->session);
    free(self);
}

void dialog_close(const ui_event *event)
{
    assert(event->target == event_dialogs(event)->top);
    close_top(event_dialogs(event));
}

void dialog_close_all(dialog_stack *dialogs)
{
    while (dialogs->top)
        close_top(dialogs);
}

void dialog_press(dialog_stack *dialogs, int key)
{
    const dialog_kind *kind = dialogs->top->kind;
    const ui_event event = {dialogs->session, dialogs->top, .key = key};
    if (!keymap_press(kind->about.keys, event) && kind->type)
        kind->type(&event);
}

void dialog_paste(dialog_stack *dialogs, int key)
{
    if (dialogs->top && dialogs->top->kind->type)
        dialogs->top->kind->type(&(ui_event){dialogs->session, dialogs->top, .key = key});
}

void dialog_click(dialog_stack *dialogs, int item)
{
    if (dialogs->top->kind->click)
        dialogs->top->kind->click(&(ui_event){dialogs->session, dialogs->top, MOUSE_CLICK, item});
}

bool dialog_covers_panels(const dialog_stack *dialogs)
{
    for (const dialog_base *open = dialogs->top; open; open = open->below)
        if (open->kind->fills_screen)
            return true;
    return false;
}

void dialog_update_all(dialog_stack *dialogs, view area)
{
    for (dialog_base *open = dialogs->top; open; open = open->below)
        if (open->kind->update)
            open->kind->update(open, dialogs->session, area);
}

static void draw_from_bottom(const dialog_base *self, view area)
{
    if (self->below && !self->kind->fills_screen)
        draw_from_bottom(self->below, area);
    /* What lies under a dialog fades. Neither that nor the header takes clicks. */
    view_restyle(area, INK_FAINT);
    view_unmark((view){area.canvas, 0, 0, area.width, area.y + area.height});
    self->kind->draw(self, self->stack->session, area);
}

void dialog_draw_all(const dialog_stack *dialogs, view area)
{
    if (dialogs->top)
        draw_from_bottom(dialogs->top, area);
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
