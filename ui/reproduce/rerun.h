/* Repeats one of the paper's results, and prints the two side by side. */
#ifndef SLQ_REPRODUCE_RERUN_H
#define SLQ_REPRODUCE_RERUN_H

#include <stdio.h>

#include "reproduce/paper.h"
#include "sparselq.h"

typedef struct {
    FILE *stream;
    int agreements, differences;
} rerun_table;

/* The model and options are those that the result's arguments give. A run without a design is an
 * error. */
slq_code rerun(const paper_result *printed, const slq_model *model, const slq_options *options,
               rerun_table *table, slq_error *error);

#endif
