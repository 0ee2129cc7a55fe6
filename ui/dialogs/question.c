#include "dialogs/dialogs.h"

enum { WIDTH = 60 };

typedef struct {
    dialog_base base;
    phrase title, text, argument;
    confirmation on_yes;
    void (*save_model)(dialog_stack *dialogs); /* may be NULL */
} question_dialog;

static void agree(const ui_event *event)
{
    question_dialog asked = *(question_dialog *)event->target;
    dialog_close(event);
    asked.on_yes.argument = asked.argument.text;
    asked.on_yes.act(&asked.on_yes);
}

static void save_first(const ui_event *event)
{
    question_dialog asked = *(question_dialog *)event->target;
    dialog_close(event);
    asked.save_model(asked.base.stack);
}

static bool offers_saving(const ui_event *event)
{
    return ((const question_dialog *)event->target)->save_model != NULL;
}

static void draw(const dialog_base *base, const session_state *session, view area)
{
    (void)session;
    const question_dialog *self = (const question_dialog *)base;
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

static const dialog_kind kind = {
    {"", "", bindings},
    .draw = draw,
};

void question_open(dialog_stack *dialogs, const char *title, const char *text,
                   const confirmation *on_yes, void (*save_model)(dialog_stack *dialogs))
{
    question_dialog *self = dialog_open(dialogs, &kind, sizeof *self);
    if (self)
        *self = (question_dialog){self->base,      say("%s", title),
                                  say("%s", text), say("%s", on_yes->argument),
                                  *on_yes,         save_model};
}
