/* Goes through a lesson. Each step sets up its own model and options. */
#ifndef SLQ_SESSION_LESSON_STEPS_H
#define SLQ_SESSION_LESSON_STEPS_H

#include "session/state.h"

bool lesson_open(session_state *session, const char *name, slq_error *error);
/* Sets up a step of the open lesson, again if it is the present one. */
void lesson_enter_step(session_state *session, int index, bool revealed);
/* Whether the present step has an answer that is still hidden. */
bool lesson_is_asking(const session_state *session);
/* NULL where no lesson is open. */
const lesson_step *lesson_current_step(const session_state *session);
/* Whether the user has changed the model or the options since the step set them up. */
bool lesson_step_is_edited(const session_state *session);

#endif
