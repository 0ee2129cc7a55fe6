/* The plant's states after an impulse on one column of B1. */
#ifndef SLQ_IMPULSE_RESPONSE_H
#define SLQ_IMPULSE_RESPONSE_H

#include "analysis/model_loop.h"

/* Fills the columns of `states` at equal steps from 0 to the horizon. False: out of memory. */
bool impulse_response(const slq_model_data *model, const loop_controller *controller, int vertex,
                      int disturbance, double horizon, matrix states);

#endif
