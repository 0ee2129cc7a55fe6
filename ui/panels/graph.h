/* Draws who reads whom, in the form that suits the blocks and the room. */
#ifndef SLQ_GRAPH_H
#define SLQ_GRAPH_H

#include "panels/blocks.h"

typedef struct {
    const session *owner;
    const block_map *map;
    bool agents;  /* controller i owns the states of group i */
    int row, col; /* the selected controller and its link */
    bool focused;
} graph;

bool graph_has_agents(const block_map *map);
/* False until it is known, and for an iterate. It is infinite where the loop goes unstable. */
bool graph_failure_cost(const graph *self, int row, int col, double *cost);
/* "+3.2 %", "unstable" or nothing, and the style to draw it in. */
phrase graph_say_failure(const graph *self, int row, int col, style *look);

/* Agents that read only those next to them, on one row. False where that would not do. */
bool graph_draw_chain(const graph *self, view row);
/* Returns false where only the selected controller's neighbourhood had room. */
bool graph_draw(const graph *self, view area);

#endif
