/* Everything on the screen: the session, and the view state of each part. */
#ifndef SLQ_EXPLORER_STATE_H
#define SLQ_EXPLORER_STATE_H

#include "dialogs/dialog.h"
#include "explorer/lesson_view.h"
#include "panels/panel_set.h"

typedef struct {
    session_state *session;
    panel_set panels;
    dialog_stack dialogs;
    lesson_view lesson;
    bool mouse;
    enum { STAYING, LEAVING_AFTER_EXPORT, LEAVING } leaving;
} explorer_state;

#endif
