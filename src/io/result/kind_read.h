/* The keys of a sparselq-design/2 that say what kind of controller it is. */
#ifndef SLQ_KIND_READ_H
#define SLQ_KIND_READ_H

#include "io/yaml/document.h"

/* After K has been read: dt, period, feedback, allow_drift, Ac, Bc, Cc and integrands. */
bool read_design_kind(reader *in, const node *mapping, slq_design_data *data);
/* After the layout has been read: the order, and that the keys agree with each other. */
bool settle_design_kind(reader *in, const node *mapping, slq_design_data *data);

#endif
