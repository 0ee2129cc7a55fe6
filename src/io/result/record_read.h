/* The mappings that a design is made of, and their fields. */
#ifndef SLQ_RECORD_READ_H
#define SLQ_RECORD_READ_H

#include "io/yaml/values.h"

#define SOLVE_AGAIN "The file has been changed or cut short. Restore it, or solve again."

/* The first `required` keys must be there. An optional one that is null counts as absent. */
bool read_record(reader *in, const node *mapping, const char *what, const char *const *keys,
                 int count, int required, const node **values);

/* These leave the result alone where the value is NULL. */
bool read_optional_text(reader *in, const node *value, const char **text);
bool read_optional_number(reader *in, const node *value, double *number);
bool read_optional_count(reader *in, const node *value, int *count);
bool read_optional_stage(reader *in, const node *value, slq_stage *stage);
bool read_optional_status(reader *in, const node *value, slq_status *status);
bool read_optional_objective(reader *in, const node *value, slq_objective *objective);

#endif
