/* Reading one design. Its form is checked here; whether its claims hold is for slq_verify. */
#ifndef SLQ_DESIGN_READ_H
#define SLQ_DESIGN_READ_H

#include "io/yaml/document.h"

#define SOLVE_AGAIN "The file has been changed or cut short. Restore it, or solve again."

bool read_design(reader *in, const node *mapping, slq_design **design);

#endif
