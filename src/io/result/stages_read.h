/* The record of the stages that made a design. */
#ifndef SLQ_STAGES_READ_H
#define SLQ_STAGES_READ_H

#include "io/yaml/node.h"

/* `list` may be NULL. */
bool read_stages(reader *in, const node *list, slq_stage_record **stages, int *count);

#endif
