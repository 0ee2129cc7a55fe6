/* Requirements as they were typed, which the commands and the explorer share. */
#ifndef SLQ_UI_REQUIREMENT_REQUEST_H
#define SLQ_UI_REQUIREMENT_REQUEST_H

#include "sparselq.h"

/* Each is NULL where the model's own stays, and empty where that is lifted. */
typedef struct {
    const char *min_decay, *min_damping, *max_sensitivity, *max_outage_loss;
    const char *max_input_rms; /* one number, or one for each input with commas between */
} requirement_request;

/* On failure the model is as it was. */
slq_code requirement_request_apply(const requirement_request *request, slq_model *model,
                                   slq_error *error);

#endif
