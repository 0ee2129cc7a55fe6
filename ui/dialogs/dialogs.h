/* The dialogs and screens that keys open. Those that take a key have the form of its action. */
#ifndef SLQ_DIALOGS_DIALOGS_H
#define SLQ_DIALOGS_DIALOGS_H

#include "dialogs/dialog.h"

extern const dialog_kind partition_dialog, settings_dialog, picker_dialog, comparison_dialog,
    lessons_dialog;

void partition_open(session_state *session, int key);
void settings_open(session_state *session, int key);
void settings_type_gamma(session_state *session, int key);
void picker_open(session_state *session, int key);
void comparison_open(session_state *session, int key);
void lessons_open(session_state *session, int key);
void help_open(session_state *session, int key);
void notes_open(session_state *session, int key);

/* A line to type. The texts are copied. */
typedef struct {
    const char *title, *text;
    const char *offered; /* Enter takes it, and typing replaces it */
    /* False keeps the prompt open, with the error. It is called with the prompt off the stack. */
    bool (*accept)(session_state *session, const char *typed, int tag, slq_error *error);
    void (*on_tab)(phrase *typed, int tag); /* may be NULL */
    int tag;
} prompt_request;

void prompt_open(session_state *session, const prompt_request *request);

typedef void confirm_action(session_state *session, const char *argument);

/* Yes or no. The texts are copied. */
void question_open(session_state *session, const char *title, const char *text,
                   confirm_action *on_yes, const char *argument);
/* Goes ahead at once unless an edited partition, pin or ban would be lost. */
void question_if_unsaved(session_state *session, const char *verb, confirm_action *on_yes,
                         const char *argument);

#endif
