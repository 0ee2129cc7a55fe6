/* What a page of the settings must supply: a list of rows, each with a value. */
#ifndef SLQ_DIALOGS_SETTINGS_PAGE_H
#define SLQ_DIALOGS_SETTINGS_PAGE_H

#include "session/state.h"

typedef struct {
    phrase name, help;
    phrase value;      /* empty where it is not set */
    const char *unset; /* what stands in for that */
    bool retypes;      /* whether the value can be typed as it is shown */
} setting_row;

typedef struct {
    const char *title;
    const char *on_empty; /* what an empty line does, as a sentence */
    int (*count)(const session_state *session);
    setting_row (*row)(const session_state *session, int index);
    /* An arrow's direction, or 0 for Enter. False where the value must be typed instead. */
    bool (*step)(session_state *session, int index, int direction);
    bool (*accept)(session_state *session, int index, const char *typed, slq_error *error);
    /* Back to the defaults, or to the file's. */
    void (*reset)(session_state *session);
} settings_page;

extern const settings_page search_page, controller_page, requirements_page, weights_page,
    parameters_page;

/* Bryson's rule, for a row of the weights: 1 / (the largest acceptable value)^2. */
bool weights_accept_largest(session_state *session, int index, const char *typed, slq_error *error);

#endif
