/* Which nodes the plant couples, through A and B2. */
#ifndef SLQ_NETWORK_COUPLING_H
#define SLQ_NETWORK_COUPLING_H

#include "network/network.h"

/* Makes `coupled` for the nodes. False where memory ran out. */
bool coupling_find(plant_network *self, const slq_model_data *plant, const slq_layout *layout);

#endif
