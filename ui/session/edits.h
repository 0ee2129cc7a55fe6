/* The edits that keys and dialogs make to the setup. Each can be undone. */
#ifndef SLQ_SESSION_EDITS_H
#define SLQ_SESSION_EDITS_H

#include "session/state.h"

void edit_options(session_state *session, const slq_options *options);
/* NaN goes back to the model's gamma, or to an automatic one. */
void edit_gamma(session_state *session, double gamma);
/* By quarter decades. */
void edit_step_gamma(session_state *session, int steps);

/* A copy of the present layout to change and hand to edit_layout, or NULL after a notice. */
slq_layout *edit_copy_layout(session_state *session);
/* Takes over the draft. */
void edit_layout(session_state *session, slq_layout *draft);
void edit_rule(session_state *session, int row, int col, slq_link_rule rule);
/* Pins the blocks of the design on show, and forbids all others. */
void edit_fix_all_blocks(session_state *session);
void edit_free_all_blocks(session_state *session);

/* NULL lets the search choose the topology again. */
bool edit_pattern(session_state *session, const char *text, slq_error *error);
/* Shows a point of the trade-off curve, and changes the options to those that ask for it. */
void edit_choose(session_state *session, int index);

/* The setup's options with this objective, unless another option may depend on the present one. */
slq_options options_with_objective(const session_state *session, slq_objective objective);

/* A copy of the model with this layout. Its pattern is `given` with the pins added and the bans
 * removed; without `given`, it has one only where no block is free. NULL comes with the error. */
shared_model *model_with_rules(const shared_model *base, const slq_layout *layout,
                               slq_pattern given, slq_error *error);
/* The same with the setup's given topology. Where that does not fit, the options go back to gamma.
 */
shared_model *model_for_setup(const session_state *session, const shared_model *base,
                              const slq_layout *layout, slq_options *options, slq_error *error);

#endif
