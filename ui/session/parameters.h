/* A model's parameters, as the explorer edits them and carries them over to another model. */
#ifndef SLQ_SESSION_PARAMETERS_H
#define SLQ_SESSION_PARAMETERS_H

#include "session/state.h"

/* Its number, expression or range as it could be typed; empty for a list. */
phrase say_parameter(const slq_parameter *parameter);
/* Whether the model has a parameter of this name, written otherwise. */
bool parameter_differs(const shared_model *model, const slq_parameter *parameter);
bool same_parameters(const shared_model *first, const shared_model *second);

/* `fresh`, with each parameter in which `mine` differs from `old`. Where `fresh` differs there too,
 * it wins unless `mine_wins`. NULL comes with the error. */
shared_model *model_merge_parameters(const shared_model *old, const shared_model *mine,
                                     shared_model *fresh, bool mine_wins, slq_error *error);
/* The model as it was opened, but with the parameters that the setup has now. */
shared_model *model_unedited(const session_state *session, slq_error *error);

#endif
