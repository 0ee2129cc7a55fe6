/* The options that choose the kind of controller, which the commands and the explorer share. */
#ifndef SLQ_UI_CONTROLLER_REQUEST_H
#define SLQ_UI_CONTROLLER_REQUEST_H

#include "common/requirement_request.h"

/* {0} leaves the model as it is. */
typedef struct {
    bool has_period, has_feedback, has_delay, has_order, allow_drift;
    double period;
    slq_feedback feedback;
    int delay, order;
    const char *output_sizes; /* or NULL */
    requirement_request require;
} controller_request;

/* slq_model_load, and then slq_model_with_parameters where there are settings. */
slq_code load_with_settings(const char *name, const char *const *settings, int count,
                            slq_model **model, slq_error *error);

/* Edits the model, which may be left half edited on failure. It does not call slq_model_check. */
slq_code controller_request_apply(const controller_request *request, slq_model *model,
                                  slq_error *error);

#endif
