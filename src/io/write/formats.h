/* One function for each format. The exports take a gain that is zero off its pattern. */
#ifndef SLQ_FORMATS_H
#define SLQ_FORMATS_H

#include "io/write/writer.h"

#define DESIGN_FORMAT "sparselq-design/1"
#define SWEEP_FORMAT "sparselq-sweep/1"
/* For all but a continuous u = -K x, so that an older reader cannot take them for that. */
#define DESIGN_FORMAT_2 "sparselq-design/2"
#define SWEEP_FORMAT_2 "sparselq-sweep/2"
#define CONTROL_LAW "u = -K x"

/* The law, and after it all that sets this design apart from a continuous u = -K x. */
void put_law_and_kind(writer *out, const slq_design_data *data);

void write_design_yaml(writer *out, const slq_design *design);
void write_design_c(writer *out, const slq_design *design, const slq_export_options *options);
void write_design_matlab(writer *out, const slq_design *design);
void write_design_python(writer *out, const slq_design *design);
void write_design_csv(writer *out, const slq_design *design);
void write_design_dot(writer *out, const slq_design *design);

void write_sweep_yaml(writer *out, const slq_sweep *sweep);
void write_sweep_csv(writer *out, const slq_sweep *sweep);

#endif
