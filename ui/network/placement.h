/* Places the nodes so that their distances follow the number of couplings between them. */
#ifndef SLQ_NETWORK_PLACEMENT_H
#define SLQ_NETWORK_PLACEMENT_H

#include "network/network.h"

/* Sets each node's x and y, and `is_line`. False where memory ran out. */
bool placement_find(plant_network *self);

#endif
