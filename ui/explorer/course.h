/* The open lesson: its step's text beside the panels, and the setup that goes with it. */
#ifndef SLQ_COURSE_H
#define SLQ_COURSE_H

#include "explorer/session.h"

bool course_open(session *owner, const char *name, slq_error *error);
void course_close(session *owner);
bool course_is_open(const session *owner);
/* ] and [ turn the page, then the step. Any other key sets the step up again. */
void course_key(session *owner, int key);
/* The panel that the step speaks of, if any. */
panel_id course_panel(const session *owner);
void course_draw(session *owner, view area);

#endif
