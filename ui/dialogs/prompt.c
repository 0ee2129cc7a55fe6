#include "dialogs/dialogs.h"

#include <stdlib.h>
#include <string.h>

enum { WIDTH = 64 };

typedef struct {
    dialog_base base;
    prompt_request request;
    phrase title, text, typed, error_text;
    size_t cursor;
    bool untouched; /* what was offered is still selected */
} prompt_dialog;

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* The start of the character before or after the cursor. */
static size_t beside(const prompt_dialog *self, int direction)
{
    const char *text = self->typed.text;
    size_t at = self->cursor;
    while (direction < 0 && at > 0 && continues_character(text[--at]))
        continue;
    while (direction > 0 && text[at] && continues_character(text[++at]))
        continue;
    return at;
}

static void cut(prompt_dialog *self, size_t from, size_t to)
{
    char *text = self->typed.text;
    memmove(text + from, text + to, strlen(text + to) + 1);
    self->cursor = from;
}

static void insert(prompt_dialog *self, char byte)
{
    char *text = self->typed.text;
    if (self->untouched)
        cut(self, 0, strlen(text));
    if (strlen(text) + 1 >= sizeof self->typed.text)
        return;
    memmove(text + self->cursor + 1, text + self->cursor, strlen(text + self->cursor) + 1);
    text[self->cursor++] = byte;
}

static void type(const ui_event *event)
{
    prompt_dialog *self = event->target;
    if (event->key == PRESS_LEFT || event->key == PRESS_RIGHT)
        self->cursor = beside(self, key_direction(event->key));
    else if (event->key == PRESS_HOME || event->key == PRESS_END)
        self->cursor = event->key == PRESS_HOME ? 0 : strlen(self->typed.text);
    else if (event->key == PRESS_BACKSPACE)
        cut(self, beside(self, -1), self->cursor);
    else if (event->key == PRESS_DELETE)
        cut(self, self->cursor, beside(self, 1));
    else if (event->key == PRESS_CLEAR)
        cut(self, 0, strlen(self->typed.text));
    else if (event->key >= ' ' && event->key <= 0xff)
        insert(self, (char)event->key);
    else
        return;
    self->untouched = false;
}

static void accept(const ui_event *event)
{
    prompt_dialog *self = event->target;
    char *typed = self->typed.text;
    cut(self, 0, strspn(typed, " "));
    for (size_t end = strlen(typed); end > 0 && typed[end - 1] == ' ';)
        typed[--end] = '\0';
    slq_error error;
    dialog_stack *dialogs = self->base.stack;
    dialogs->top = self->base.below;
    if (self->request.accept(dialogs, typed, self->request.tag, &error)) {
        free(self);
        return;
    }
    dialogs->top = &self->base;
    self->error_text = say_error(&error);
    self->cursor = strlen(typed);
    self->untouched = true;
}

static void use_tab(const ui_event *event)
{
    prompt_dialog *self = event->target;
    self->request.on_tab(&self->typed, self->request.tag);
    self->cursor = strlen(self->typed.text);
}

static bool has_tab(const ui_event *event)
{
    return ((const prompt_dialog *)event->target)->request.on_tab != NULL;
}

/* A long line scrolls, so that the cursor stays in view. */
static void draw_line(const prompt_dialog *self, view row)
{
    view_text(row, 0, 0, INK_ACCENT | BOLD, "▸");
    row = view_part(row, 2, 0, row.width - 2, 1);
    int column = view_measure(row, say("%.*s", (int)self->cursor, self->typed.text).text);
    int shift = larger(0, column + 2 - row.width);
    view_text(row, -shift, 0, self->untouched ? BOLD | UNDERLINE : BOLD, self->typed.text);
    view_restyle(view_part(row, column - shift, 0, 1, 1), REVERSE);
}

static void draw(const dialog_base *base, const session_state *session, view area)
{
    (void)session;
    const prompt_dialog *self = (const prompt_dialog *)base;
    view column = dialog_column(area, WIDTH);
    int text = view_wrapped_height(column, self->text.text);
    int error_text = view_wrapped_height(column, self->error_text.text);
    column = dialog_box(area, self->title.text, WIDTH, text + error_text + 3);
    int line = clamp(text + 1, 0, column.height - error_text - 1);
    view_wrap(view_part(column, 0, 0, column.width, line), 0, INK_PLAIN, self->text.text);
    draw_line(self, view_row(column, line));
    view_wrap(column, larger(line + 1, column.height - error_text), INK_BAD, self->error_text.text);
}

static const key_binding bindings[] = {
    {{PRESS_ENTER}, "Enter", "accept", "Accept", accept, NULL},
    {{PRESS_TAB}, "Tab", "format", "Next format", use_tab, has_tab},
    {{PRESS_CLEAR}, "Ctrl-U", "clear", "Clear the line", type, NULL},
    {{PRESS_ESCAPE}, "Esc", "cancel", "Cancel", dialog_close, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

void prompt_open(dialog_stack *dialogs, const prompt_request *request)
{
    static const dialog_kind kind = {
        {"", "", bindings},
        .draw = draw,
        .type = type,
    };
    prompt_dialog *self = dialog_open(dialogs, &kind, sizeof *self);
    if (!self)
        return;
    self->request = *request;
    self->title = say("%s", request->title);
    self->text = say("%s", request->text);
    self->typed = say("%s", request->offered);
    self->cursor = strlen(self->typed.text);
    self->untouched = true;
}
