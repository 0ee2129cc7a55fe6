/* Changes to the model itself: the kind of controller, requirements and weights. */
#ifndef SLQ_SESSION_MODEL_EDITS_H
#define SLQ_SESSION_MODEL_EDITS_H

#include "session/state.h"

/* These return a new model, or NULL and the error. */
shared_model *model_with_overrides(const shared_model *base, const model_overrides *given,
                                   slq_error *error);
/* `fresh`, with each part in which `mine` differs from `old`. Where `fresh` differs there too, it
 * wins unless `mine_wins`. All three have the same sizes. */
shared_model *model_merge(const shared_model *old, const shared_model *mine,
                          const shared_model *fresh, bool mine_wins, slq_error *error);

/* A copy of the setup's model, to change and hand to edit_model. */
slq_code edit_copy_model(const session_state *session, slq_model **draft, slq_error *error);
/* Takes over the draft, whose changes ended with this code, and makes it an edit that can be
 * undone. False comes with the error. */
bool edit_model(session_state *session, slq_model *draft, slq_code code, slq_error *error);

enum { ANY_INDEX = -1 };

/* Some states or some inputs: one entry, else one group, else all. */
typedef struct {
    slq_axis axis;
    int group, entry;
} weight_target;

bool target_covers(const slq_layout *layout, weight_target target, int entry);
/* The diagonal entry of Q or R. */
double weight_of(const slq_model_data *plant, slq_axis axis, int entry);
/* Each weight becomes factor * weight + value. Cross terms follow, so that Q and R stay definite.
 */
bool edit_weights(session_state *session, weight_target target, double factor, double value,
                  slq_error *error);

#endif
