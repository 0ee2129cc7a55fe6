/* Making designs. */
#ifndef SLQ_RESULT_DESIGN_H
#define SLQ_RESULT_DESIGN_H

#include "sparselq.h"

/* No matrices and no stages, and every number NaN. */
slq_design_data design_data_blank(void);
/* Takes the kind of controller from a model, from dt to guarantee_covers, but for Ac, Bc and Cc. */
void design_data_set_kind(slq_design_data *data, const slq_model_data *model);
bool design_data_is_plain(const slq_design_data *data);
/* "u = -K x", "u = -(K y + Cc z)" or the like. */
const char *design_data_law(const slq_design_data *data);
/* Copies all that `data` points to, and data->stage_count stages. */
slq_code design_create(const slq_design_data *data, const slq_stage_record *stages,
                       slq_design **design, slq_error *error);

/* Points *model to one with the design's period, feedback and drift. That is *copy, which the
 * caller destroys, unless the model had them already. */
slq_code model_take_kind_of(const slq_model **model, const slq_design *design, slq_model **copy,
                            slq_error *error);

/* Adds a design at the end, dominated or not. The sweep takes it over, even on failure. */
slq_code sweep_append(slq_sweep *sweep, slq_design *design, slq_error *error);

#endif
