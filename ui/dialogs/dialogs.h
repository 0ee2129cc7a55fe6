/* The dialogs that keys open. */
#ifndef SLQ_DIALOGS_DIALOGS_H
#define SLQ_DIALOGS_DIALOGS_H

#include "dialogs/dialog.h"

extern const dialog_kind partition_dialog, settings_dialog, picker_dialog, comparison_dialog,
    lessons_dialog;

void partition_open(dialog_stack *dialogs);
void settings_open(dialog_stack *dialogs);
void settings_open_weights(dialog_stack *dialogs);
void settings_type_gamma(dialog_stack *dialogs);
void picker_open(dialog_stack *dialogs);
void comparison_open(dialog_stack *dialogs);
void lessons_open(dialog_stack *dialogs);
void notes_open(dialog_stack *dialogs);
/* Asks for a file's name, and writes it. */
void save_open(dialog_stack *dialogs, export_subject subject);

/* At this topic, or at the first for NULL. */
void help_open(dialog_stack *dialogs, const help_topic *topic);
/* The action of a dialog's key for its help. */
void help_on_dialog(const ui_event *event);

/* A line to type. The texts are copied. */
typedef struct {
    const char *title, *text;
    const char *offered; /* Enter takes it, and typing replaces it */
    /* False keeps the prompt open, with the error. It is called with the prompt off the stack. */
    bool (*accept)(dialog_stack *dialogs, const char *typed, int tag, slq_error *error);
    void (*on_tab)(phrase *typed, int tag); /* may be NULL */
    int tag;
} prompt_request;

void prompt_open(dialog_stack *dialogs, const prompt_request *request);

/* What to do on a yes. `act` gets a copy of it, with the question off the stack. */
typedef struct confirmation confirmation;
struct confirmation {
    void (*act)(const confirmation *confirmed);
    void *context;
    const char *argument;
    int tag;
};

/* Yes or no; with `save_model`, w does that instead. The texts are copied. */
void question_open(dialog_stack *dialogs, const char *title, const char *text,
                   const confirmation *on_yes, void (*save_model)(dialog_stack *dialogs));
/* Goes ahead at once, unless an edit of the model would be lost. */
void confirm_if_unsaved(dialog_stack *dialogs, const char *verb, const confirmation *on_yes);

#endif
