/* One self-contained HTML page on a verified design, for a design review. */
#ifndef SLQ_REPORT_PAGE_H
#define SLQ_REPORT_PAGE_H

#include "sparselq.h"

#include <stdio.h>

typedef struct {
    const slq_model *model; /* with the design's kind of controller */
    const slq_design *design;
    const slq_robustness *robustness; /* computed afresh */
    const slq_sweep *sweep;           /* that the design is from, or NULL */
    const char *choice;               /* why this design of the sweep */
} report_subject;

slq_code page_write(FILE *out, const report_subject *subject, slq_error *error);

#endif
