/* The shell command that gives the design on show. */
#ifndef SLQ_SESSION_COMMAND_LINE_H
#define SLQ_SESSION_COMMAND_LINE_H

#include "session/state.h"

/* False, with what to do first, where there is no design or no file holds the edited model. */
bool command_line_of(const session_state *session, phrase *command, slq_error *error);
/* The limits on the inputs' RMS as they are typed, with commas between; empty for none. */
phrase say_input_limits(const slq_requirements *require);
/* The fewest digits that read back as this number; empty for NaN. */
phrase say_exactly(double value);

#endif
