/* One function for each format. All take a design whose gain is finite and fits its layout. */
#ifndef SLQ_FORMATS_H
#define SLQ_FORMATS_H

#include "io/write/writer.h"

#define DESIGN_FORMAT "sparselq-design/1"
#define SWEEP_FORMAT "sparselq-sweep/1"
#define CONTROL_LAW "u = -K x"

void write_design_yaml(writer *out, const slq_design *design);
void write_sweep_yaml(writer *out, const slq_sweep *sweep);

#endif
