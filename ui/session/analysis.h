/* Figures about the design on show that take time to compute. A request starts the worker on them,
 * unless it has been made before or a run needs the worker. The queries only read what is known. */
#ifndef SLQ_SESSION_ANALYSIS_H
#define SLQ_SESSION_ANALYSIS_H

#include "session/state.h"

/* Cancels all requests. Clearing also drops the last poles and responses. */
void analysis_cancel(session_state *session);
void analysis_clear(session_state *session);

void analysis_request_dynamics(session_state *session, dynamics_request request);
/* The last poles and responses that were computed, for whichever design; NULL before the first. */
const loop_dynamics *analysis_dynamics(const session_state *session);
bool analysis_dynamics_are_current(const session_state *session, dynamics_request request);

/* The H2 cost after adding or dropping a block and retuning the rest; NaN where that failed. */
void analysis_request_change_cost(session_state *session, int row, int col);
bool analysis_change_cost(const session_state *session, int row, int col, double *cost);

/* The H2 cost without a link, with nothing retuned. The request is for all links where that is
 * quick, and otherwise for those of `row`, which may be -1 for none. */
void analysis_request_failure_costs(session_state *session, int row);
bool analysis_failure_cost(const session_state *session, int row, int col, double *cost);

#endif
