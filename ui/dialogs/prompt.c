#include "dialogs/dialogs.h"

#include <stdlib.h>
#include <string.h>

enum { WIDTH = 64 };

typedef struct {
    dialog dialog;
    prompt_request request;
    phrase title, text, typed, complaint;
    size_t cursor;
    bool untouched; /* what was offered is still selected */
} prompt;

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* The start of the character before or after the cursor. */
static size_t beside(const prompt *self, int direction)
{
    const char *text = self->typed.text;
    size_t at = self->cursor;
    while (direction < 0 && at > 0 && continues_character(text[--at]))
        continue;
    while (direction > 0 && text[at] && continues_character(text[++at]))
        continue;
    return at;
}

static void cut(prompt *self, size_t from, size_t to)
{
    char *text = self->typed.text;
    memmove(text + from, text + to, strlen(text + to) + 1);
    self->cursor = from;
}

static void insert(prompt *self, char byte)
{
    char *text = self->typed.text;
    if (self->untouched)
        cut(self, 0, strlen(text));
    if (strlen(text) + 1 >= sizeof self->typed.text)
        return;
    memmove(text + self->cursor + 1, text + self->cursor, strlen(text + self->cursor) + 1);
    text[self->cursor++] = byte;
}

static void type(session_state *session, int key)
{
    prompt *self = (prompt *)session->dialog;
    if (key == PRESS_LEFT || key == PRESS_RIGHT)
        self->cursor = beside(self, key_direction(key));
    else if (key == PRESS_HOME || key == PRESS_END)
        self->cursor = key == PRESS_HOME ? 0 : strlen(self->typed.text);
    else if (key == PRESS_BACKSPACE)
        cut(self, beside(self, -1), self->cursor);
    else if (key == PRESS_DELETE)
        cut(self, self->cursor, beside(self, 1));
    else if (key == PRESS_CLEAR)
        cut(self, 0, strlen(self->typed.text));
    else if (key >= ' ' && key <= 0xff)
        insert(self, (char)key);
    else
        return;
    self->untouched = false;
}

static void accept(session_state *session, int key)
{
    (void)key;
    prompt *self = (prompt *)session->dialog;
    char *typed = self->typed.text;
    cut(self, 0, strspn(typed, " "));
    for (size_t end = strlen(typed); end > 0 && typed[end - 1] == ' ';)
        typed[--end] = '\0';
    slq_error error;
    session->dialog = self->dialog.below;
    if (self->request.accept(session, typed, self->request.tag, &error)) {
        free(self);
        return;
    }
    session->dialog = &self->dialog;
    self->complaint = say_error(&error);
    self->cursor = strlen(typed);
    self->untouched = true;
}

static void use_tab(session_state *session, int key)
{
    (void)key;
    prompt *self = (prompt *)session->dialog;
    self->request.on_tab(&self->typed, self->request.tag);
    self->cursor = strlen(self->typed.text);
}

static bool has_tab(const session_state *session)
{
    return ((const prompt *)session->dialog)->request.on_tab != NULL;
}

/* A long line scrolls, so that the cursor stays in view. */
static void draw_line(const prompt *self, view row)
{
    view_text(row, 0, 0, INK_ACCENT | BOLD, "▸");
    row = view_part(row, 2, 0, row.width - 2, 1);
    int column = view_measure(row, say("%.*s", (int)self->cursor, self->typed.text).text);
    int shift = larger(0, column + 2 - row.width);
    view_text(row, -shift, 0, self->untouched ? BOLD | UNDERLINE : BOLD, self->typed.text);
    view_restyle(view_part(row, column - shift, 0, 1, 1), REVERSE);
}

static void draw(dialog *base, session_state *session, view area)
{
    (void)session;
    const prompt *self = (prompt *)base;
    view column = dialog_column(area, WIDTH);
    int text = view_wrapped_height(column, self->text.text);
    int complaint = view_wrapped_height(column, self->complaint.text);
    column = dialog_box(area, self->title.text, WIDTH, text + complaint + 3);
    int line = clamp(text + 1, 0, column.height - complaint - 1);
    view_wrap(view_part(column, 0, 0, column.width, line), 0, INK_PLAIN, self->text.text);
    draw_line(self, view_row(column, line));
    view_wrap(column, larger(line + 1, column.height - complaint), INK_BAD, self->complaint.text);
}

static const key_binding bindings[] = {
    {{PRESS_ENTER}, "Enter", "accept", "Accept", accept, NULL},
    {{PRESS_TAB}, "Tab", "format", "Next format", use_tab, has_tab},
    {{PRESS_CLEAR}, "Ctrl-U", "clear", "Clear the line", type, NULL},
    {{PRESS_ESCAPE}, "Esc", "cancel", "Cancel", dialog_close, NULL},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

void prompt_open(session_state *session, const prompt_request *request)
{
    static const dialog_kind kind = {{"", "", bindings}, false, draw, NULL, type, NULL};
    prompt *self = dialog_open(session, &kind, sizeof *self);
    if (!self)
        return;
    self->request = *request;
    self->title = say("%s", request->title);
    self->text = say("%s", request->text);
    self->typed = say("%s", request->offered);
    self->cursor = strlen(self->typed.text);
    self->untouched = true;
}
