/* Gives each node of a placed network a slot of its own in rows and columns, for its label. */
#ifndef SLQ_NETWORK_LATTICE_H
#define SLQ_NETWORK_LATTICE_H

#include "network/network.h"

typedef struct {
    int x, y;
} lattice_slot;

typedef struct {
    int width, height; /* in slots */
    lattice_slot slots[NETWORK_MOST_PLACED];
} network_lattice;

/* False where the network has no places, or no room in so many slots. A long line is folded. */
bool lattice_fit(network_lattice *self, const plant_network *network, int width, int height);
/* How many slots to the side a link must bow to miss the nodes between its ends; 0 for none. */
double lattice_bow(const network_lattice *self, int count, int from, int to);

#endif
