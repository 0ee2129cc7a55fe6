/* What the public questions about a gain and about a design have in common. */
#ifndef SLQ_QUERIES_H
#define SLQ_QUERIES_H

#include "analysis/model_loop.h"

slq_code query_wrong_call(slq_error *error, const char *cause);
/* SLQ_ERROR_ARGUMENT unless the design fits the model and has this block. */
slq_code query_check_block(const slq_model *model, const slq_design *design, int row, int col,
                           const double *cost, slq_error *error);

/* The public functions of these names, for a controller that fits the model. */
slq_code query_poles(const slq_model *model, const loop_controller *controller, int vertex,
                     matrix poles, slq_error *error);
slq_code query_response(const slq_model *model, const loop_controller *controller,
                        slq_experiment experiment, matrix states, matrix inputs, slq_error *error);
slq_code query_modes(const slq_model *model, const loop_controller *controller, int vertex,
                     matrix poles, matrix shares, slq_error *error);
slq_code query_sensitivity(const slq_model *model, const loop_controller *controller, int vertex,
                           const double *frequencies, matrix magnitudes, slq_error *error);

#endif
