/* Draws who reads whom, in the form that suits the blocks and the room. */
#ifndef SLQ_PANELS_GRAPH_H
#define SLQ_PANELS_GRAPH_H

#include "panels/blocks.h"

typedef struct {
    const session_state *session;
    const block_map *map;
    bool agents;  /* controller i owns the states of group i */
    int row, col; /* the selected controller and its link */
    bool focused;
} topology_graph;

bool graph_has_agents(const block_map *map);
/* False until it is known, and for an iterate. It is infinite where the loop goes unstable. */
bool graph_failure_cost(const topology_graph *self, int row, int col, double *cost);
/* "+3.2 %", "unstable" or nothing, and the style to draw it in. */
phrase graph_say_failure(const topology_graph *self, int row, int col, text_style *style);

/* Agents that read only those next to them, on one row. False where that would not do. */
bool graph_draw_chain(const topology_graph *self, view row);
/* Returns false where only the selected controller's neighbourhood had room. */
bool graph_draw(const topology_graph *self, view area);

#endif
