/* The best designs that are known for the setup's model, from all its runs. */
#ifndef SLQ_SESSION_CURVE_H
#define SLQ_SESSION_CURVE_H

#include "session/state.h"

void curve_add(session_state *session, const slq_design *design);
void curve_add_all(session_state *session, const slq_sweep *designs); /* may be NULL */
/* Starts the curve anew, from the cached runs of the setup's model. */
void curve_rebuild(session_state *session);
/* A design that a run reports before its end has the status "interrupted". Once the run has ended,
 * its final designs take the place of those on the curve, and of one that was chosen from there. */
void curve_replace_interim(session_state *session, const slq_sweep *final);

/* The options of the sweep that fills the setup's curve. */
slq_options curve_options(const session_state *session);
/* Whether that sweep has run to its end. */
bool curve_is_full(const session_state *session);
bool curve_is_filling(const session_state *session);
/* Whether a point is a design that the user would hold something against. */
bool curve_point_is_fragile(const session_state *session, int index);

/* Whether the first is clearly the better answer to the options' goal, on the true cost. */
bool design_beats(const slq_options *options, const slq_design *first, const slq_design *second);
/* The point that best answers the goal, where it beats `rival`, which may be NULL; else NULL. */
const slq_design *curve_better_than(const session_state *session, const slq_options *options,
                                    const shared_design *rival);
/* Whether the options ask for the least true cost, rather than for what some method makes of it. */
bool options_seek_best(const session_state *session, const slq_options *options);

#endif
