/* The plant as a graph, for the Topology panel and its picture. It depends on the plant and its
 * groups alone, so it stays still as the design changes. */
#ifndef SLQ_NETWORK_NETWORK_H
#define SLQ_NETWORK_NETWORK_H

#include "sparselq.h"

/* Placing takes count^3 steps, and a larger map could not be read. */
enum { NETWORK_MOST_PLACED = 128 };

/* An agent has both a block row and a block column of K. Other nodes have -1 for one of them. */
typedef struct {
    int row, col;
    double x, y; /* from 0, with coupled nodes about 1 apart */
} network_node;

typedef struct {
    int count, agents;
    network_node *nodes; /* node i has block row i; those that are only measured come last */
    int *node_of_col;
    /* count by count: the pairs that the plant couples strongly. NULL, and the nodes have no
     * places, where they are too many or too few of them are agents for a map to say anything. */
    bool *coupled;
    bool is_line; /* each node's x is then its number along the line */
} plant_network;

/* False where memory ran out. Release it either way. */
bool network_build(plant_network *self, const slq_model_data *plant, const slq_layout *layout);
void network_release(plant_network *self);

/* Whether the block is an agent's own, which takes no communication. */
static inline bool network_is_local(const plant_network *self, int row, int col)
{
    return self->nodes[row].col == col;
}

static inline bool network_couples(const plant_network *self, int first, int second)
{
    return self->coupled[first + second * self->count];
}

#endif
