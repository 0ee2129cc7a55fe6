/* Reading one design. Its form is checked here; whether its claims hold is for slq_verify. */
#ifndef SLQ_DESIGN_READ_H
#define SLQ_DESIGN_READ_H

#include "io/result/record_read.h"
#include "io/yaml/document.h"

bool read_design(reader *in, const node *mapping, slq_design **design);

#endif
