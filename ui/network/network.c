#include "network/network.h"

#include "network/agents.h"
#include "network/coupling.h"
#include "network/placement.h"

#include <stdlib.h>

static void make_nodes(plant_network *self, const int *col_of_row, int rows, int cols)
{
    for (int col = 0; col < cols; col++)
        self->node_of_col[col] = -1;
    for (int row = 0; row < rows; row++) {
        self->nodes[self->count++] = (network_node){.row = row, .col = col_of_row[row]};
        if (col_of_row[row] >= 0) {
            self->node_of_col[col_of_row[row]] = row;
            self->agents++;
        }
    }
    for (int col = 0; col < cols; col++)
        if (self->node_of_col[col] < 0) {
            self->node_of_col[col] = self->count;
            self->nodes[self->count++] = (network_node){.row = -1, .col = col};
        }
}

bool network_build(plant_network *self, const slq_model_data *plant, const slq_layout *layout)
{
    const int rows = slq_layout_groups(layout, SLQ_INPUTS);
    const int cols = slq_layout_groups(layout, SLQ_MEASUREMENTS);
    *self = (plant_network){.nodes = calloc((size_t)rows + (size_t)cols, sizeof *self->nodes),
                            .node_of_col = calloc((size_t)cols, sizeof *self->node_of_col)};
    int *col_of_row = agents_pair(plant, layout);
    const bool paired = col_of_row && self->nodes && self->node_of_col;
    if (paired)
        make_nodes(self, col_of_row, rows, cols);
    free(col_of_row);
    if (!paired || self->agents < 2 || 2 * self->agents < self->count ||
        self->count > NETWORK_MOST_PLACED || !layout_fits_plant(layout, plant))
        return paired;
    return coupling_find(self, plant, layout) && placement_find(self);
}

void network_release(plant_network *self)
{
    free(self->nodes);
    free(self->node_of_col);
    free(self->coupled);
    *self = (plant_network){0};
}
