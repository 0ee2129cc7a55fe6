/* The edits that keys and dialogs make to the setup. Each can be undone. */
#ifndef SLQ_EDITS_H
#define SLQ_EDITS_H

#include "explorer/session.h"

void edit_options(session *owner, const slq_options *options);
/* NaN has one chosen. */
void edit_gamma(session *owner, double gamma);
/* By quarter decades. */
void edit_step_gamma(session *owner, int steps);

/* A copy of the present layout to change and hand to edit_layout, or NULL after a complaint. */
slq_layout *edit_draft(session *owner);
/* Takes over the draft. */
void edit_layout(session *owner, slq_layout *draft);
void edit_rule(session *owner, int row, int col, slq_link_rule rule);
/* Pins the blocks of the design on show, and forbids all others. */
void edit_fix_all_blocks(session *owner);
void edit_free_all_blocks(session *owner);

/* NULL has the search choose the topology again. */
bool edit_pattern(session *owner, const char *text, slq_error *error);
/* Shows a point of the trade-off curve, and moves gamma to where that point wins. */
void edit_choose(session *owner, int index);

/* A copy of the model with this layout, and with the topology that its rules leave no choice about
 * or else `given` as they amend it. NULL comes with the error. */
shared_model *model_with_rules(const shared_model *base, const slq_layout *layout,
                               slq_pattern given, slq_error *error);

#endif
