/* The open lesson: its step's text beside the panels, and the setup that goes with it. */
#ifndef SLQ_EXPLORER_LESSON_VIEW_H
#define SLQ_EXPLORER_LESSON_VIEW_H

#include "session/session.h"

bool course_open(session_state *session, const char *name, slq_error *error);
void course_close(session_state *session);
bool course_is_open(const session_state *session);
/* ] and [ turn the page, then the step. Any other key sets the step up again. */
void course_key(session_state *session, int key);
/* The panel that the step speaks of, if any. */
panel_id course_panel(const session_state *session);
void course_draw(session_state *session, view area);

#endif
