/* From the options as typed to what the library takes. */
#ifndef SLQ_CLI_SETTINGS_H
#define SLQ_CLI_SETTINGS_H

#include "cli/call.h"
#include "common/controller_request.h"

typedef enum { ABOVE_ZERO, ZERO_OR_MORE } number_range;

/* These leave the result alone where the text is NULL. A number may be a fraction, as in 1/300. */
exit_status option_number(option_id option, const char *text, number_range range, double *number);
exit_status option_count(option_id option, const char *text, number_range range, int *count);
exit_status option_method(const char *text, slq_method *method);

/* Everything but the pattern itself, which needs the model's partition. */
exit_status call_options(const command_call *call, slq_options *options);

exit_status call_controller(const command_call *call, controller_request *request);

/* Loads a model, and applies --set. It prints nothing but an error. */
exit_status call_read_model(const command_call *call, const char *name, slq_model **model);
/* Loads a model, prints its warnings, and applies the partition and the kind of controller. The
 * caller destroys it whatever the status. */
exit_status call_load_model(const command_call *call, const char *name, slq_model **model);
exit_status call_apply_partition(const command_call *call, slq_model *model);

#endif
