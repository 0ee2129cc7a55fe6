#include "dialogs/dialogs.h"
#include "session/export.h"
#include "session/files.h"

enum { WIDTH = 60 };

typedef struct {
    dialog dialog;
    phrase title, text, argument;
    confirm_action *on_yes;
    bool offers_saving;
} question;

static void agree(session_state *session, int key)
{
    question asked = *(question *)session->dialog;
    dialog_close(session, key);
    asked.on_yes(session, asked.argument.text);
}

static void save_first(session_state *session, int key)
{
    dialog_close(session, key);
    export_key(session, key);
}

static bool offers_saving(const session_state *session)
{
    return ((const question *)session->dialog)->offers_saving;
}

static void draw(dialog *base, session_state *session, view area)
{
    (void)session;
    const question *self = (question *)base;
    phrase text = say("%s (y/n)", self->text.text);
    int height = view_wrapped_height(dialog_column(area, WIDTH), text.text);
    view column = dialog_box(area, self->title.text, WIDTH, height + 2);
    view_wrap(column, column.height > height, INK_PLAIN, text.text);
}

static const key_binding bindings[] = {
    {{'y', 'Y'}, "y", "yes", "Yes", agree, NULL},
    {{'n', 'N', PRESS_ESCAPE}, "n", "no", "No", dialog_close, NULL},
    {{'w'}, "w", "save the model", "Save the model first", save_first, offers_saving},
    {{0}, NULL, NULL, NULL, NULL, NULL},
};

static const dialog_kind kind = {{"", "", bindings}, false, draw, NULL, NULL, NULL};

void question_open(session_state *session, const char *title, const char *text,
                   confirm_action *on_yes, const char *argument)
{
    question *self = dialog_open(session, &kind, sizeof *self);
    if (self)
        *self = (question){self->dialog,        say("%s", title), say("%s", text),
                           say("%s", argument), on_yes,           false};
}

void question_if_unsaved(session_state *session, const char *verb, confirm_action *on_yes,
                         const char *argument)
{
    if (!files_unsaved(session)) {
        on_yes(session, argument);
        return;
    }
    question_open(session, "Unsaved edits",
                  say("The edited partition, pins or bans are not saved.\n%s anyway?", verb).text,
                  on_yes, argument);
    question *self = dialog_find(session, &kind);
    if (self)
        self->offers_saving = true;
}
