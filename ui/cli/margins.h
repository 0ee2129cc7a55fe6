/* A design's margins, as the commands print them. */
#ifndef SLQ_CLI_MARGINS_H
#define SLQ_CLI_MARGINS_H

#include "cli/report.h"

/* "key: value" on standard output, as YAML; nothing for a NaN. */
void print_figure(const char *key, double value);
/* For `check`: the margins, computed afresh, and the poles, as YAML. The design has been verified.
 */
exit_status margins_print(const slq_model *model, const slq_design *design);

/* These write to standard error: the figures that matter beside LQR's, a design's warnings, and one
 * warning for all the weak designs of a sweep. */
void margins_summarise(const slq_design *design, int vertices);
void margins_warn(const char *place, const slq_design *design);
void margins_warn_of_sweep(const char *place, const slq_sweep *sweep);

#endif
