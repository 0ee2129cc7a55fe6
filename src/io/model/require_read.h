/* Reading the mapping `require`, of a model or of a design. */
#ifndef SLQ_REQUIRE_READ_H
#define SLQ_REQUIRE_READ_H

#include "io/yaml/node.h"

/* The mapping may be NULL. */
bool read_requirements(reader *in, const node *mapping, int inputs, slq_requirements *require);

#endif
