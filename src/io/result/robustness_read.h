/* Reading the robustness of a design, and that of LQR. */
#ifndef SLQ_ROBUSTNESS_READ_H
#define SLQ_ROBUSTNESS_READ_H

#include "io/yaml/node.h"

/* The mapping may be NULL. Figures that it lacks are left as they are. */
bool read_robustness(reader *in, const node *mapping, int inputs, slq_robustness *robustness);
/* A number that may be .inf. NULL leaves it as it is. */
bool read_figure(reader *in, const node *value, const char *what, double *figure);

#endif
