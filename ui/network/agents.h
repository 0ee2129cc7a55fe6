/* Which group of measurements sits with which group of inputs. */
#ifndef SLQ_NETWORK_AGENTS_H
#define SLQ_NETWORK_AGENTS_H

#include "sparselq.h"

/* For each block row its own block column, or -1. Groups pair where they have the same name, or
 * where all inputs of one, and no others, act mainly on the other. Position alone pairs nothing.
 * The caller frees it; NULL where memory ran out. */
int *agents_pair(const slq_model_data *plant, const slq_layout *layout);

/* False for the layout of a design that the plant has since outgrown. */
bool layout_fits_plant(const slq_layout *layout, const slq_model_data *plant);

#endif
