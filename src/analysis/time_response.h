/* The plant's states and inputs after an impulse, a step or an initial state. */
#ifndef SLQ_TIME_RESPONSE_H
#define SLQ_TIME_RESPONSE_H

#include "analysis/model_loop.h"

/* Fills the columns at equal steps from 0 to the horizon. `inputs` may be absent. False: out of
 * memory. */
bool time_response(const slq_model_data *model, const loop_controller *controller,
                   slq_experiment experiment, matrix states, matrix inputs);

#endif
