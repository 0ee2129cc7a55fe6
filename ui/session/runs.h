/* Which run is on show, and what its results do to the design and the trade-off curve. */
#ifndef SLQ_SESSION_RUNS_H
#define SLQ_SESSION_RUNS_H

#include "session/state.h"

/* Call after the setup has changed. Shows its chosen design, or the run that matches it: the
 * present one, a cached one or a new one. `new_problem` says that the plant, groups or links have
 * changed. */
void runs_follow_setup(session_state *session, bool new_problem);
/* Call before an edit to a model whose new pins and bans the design on show already obeys: its run
 * then counts as that model's, so that the design stays. */
void runs_carry_over(session_state *session, shared_model *model);
/* Drops every run and design, but the reference. */
void runs_forget_all(session_state *session);

/* From a cold start. */
void runs_repeat(session_state *session);
void runs_sweep(session_state *session);
/* Ends the run with the best that it has. */
void runs_stop(session_state *session);

/* When a sweep should start to fill the curve in the background; infinite for never. */
double runs_fill_due(const session_state *session);
/* Starts it if that is due, and returns whether it did. */
bool runs_tick(session_state *session);

#endif
