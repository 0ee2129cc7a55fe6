#include "dialogs/dialogs.h"
#include "explorer/export.h"
#include "explorer/files.h"

enum { WIDTH = 60 };

typedef struct {
    dialog dialog;
    phrase title, text, argument;
    consequence *on_yes;
    bool offers_saving;
} question;

static void agree(session *owner, int key)
{
    question asked = *(question *)owner->dialog;
    dialog_close(owner, key);
    asked.on_yes(owner, asked.argument.text);
}

static void save_first(session *owner, int key)
{
    dialog_close(owner, key);
    export_key(owner, key);
}

static bool offers_saving(const session *owner)
{
    return ((const question *)owner->dialog)->offers_saving;
}

static void draw(dialog *base, session *owner, view area)
{
    (void)owner;
    const question *self = (question *)base;
    phrase text = say("%s (y/n)", self->text.text);
    int height = view_wrapped_height(dialog_column(area, WIDTH), text.text);
    view column = dialog_box(area, self->title.text, WIDTH, height + 2);
    view_wrap(column, column.height > height, INK_PLAIN, text.text);
}

static const binding bindings[] = {
    {{'y', 'Y'}, "y", "yes", "Yes", agree, NULL},
    {{'n', 'N', PRESS_ESCAPE}, "n", "no", "No", dialog_close, NULL},
    {{'w'}, "w", "save the model", "Save the model first", save_first, offers_saving},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

static const dialog_kind kind = {{"", "", bindings}, false, draw, NULL, NULL, NULL};

void question_open(session *owner, const char *title, const char *text, consequence *on_yes,
                   const char *argument)
{
    question *self = dialog_open(owner, &kind, sizeof *self);
    if (self)
        *self = (question){self->dialog,        say("%s", title), say("%s", text),
                           say("%s", argument), on_yes,           false};
}

void question_if_unsaved(session *owner, const char *verb, consequence *on_yes,
                         const char *argument)
{
    if (!files_unsaved(owner)) {
        on_yes(owner, argument);
        return;
    }
    question_open(owner, "Unsaved edits",
                  say("The edited partition, pins or bans are not saved.\n%s anyway?", verb).text,
                  on_yes, argument);
    question *self = dialog_find(owner, &kind);
    if (self)
        self->offers_saving = true;
}
