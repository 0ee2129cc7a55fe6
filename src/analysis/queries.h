/* What the public questions about one block of a design have in common. */
#ifndef SLQ_QUERIES_H
#define SLQ_QUERIES_H

#include "sparselq.h"

/* SLQ_ERROR_ARGUMENT unless the design fits the model and has this block. */
slq_code query_check_block(const slq_model *model, const slq_design *design, int row, int col,
                           const double *cost, slq_error *error);

#endif
