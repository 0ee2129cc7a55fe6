/* The dialogs and screens that keys open. Those that take a key have the form of its action. */
#ifndef SLQ_DIALOGS_H
#define SLQ_DIALOGS_H

#include "dialogs/dialog.h"

extern const dialog_kind partition_dialog, settings_dialog, picker_dialog, contest_dialog,
    lessons_dialog;

void partition_open(session *owner, int key);
void settings_open(session *owner, int key);
void settings_type_gamma(session *owner, int key);
void picker_open(session *owner, int key);
void contest_open(session *owner, int key);
void lessons_open(session *owner, int key);
void help_open(session *owner, int key);
void notes_open(session *owner, int key);

/* A line to type. The texts are copied. */
typedef struct {
    const char *title, *text;
    const char *offered; /* Enter takes it, and typing replaces it */
    /* False keeps the prompt open, with the error. It is called with the prompt off the stack. */
    bool (*accept)(session *owner, const char *typed, int tag, slq_error *error);
    void (*on_tab)(phrase *typed, int tag); /* may be NULL */
    int tag;
} prompt_request;

void prompt_open(session *owner, const prompt_request *request);

typedef void consequence(session *owner, const char *argument);

/* Yes or no. The texts are copied. */
void question_open(session *owner, const char *title, const char *text, consequence *on_yes,
                   const char *argument);
/* Goes ahead at once unless an edited partition, pin or ban would be lost. */
void question_if_unsaved(session *owner, const char *verb, consequence *on_yes,
                         const char *argument);

#endif
