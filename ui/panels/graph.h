/* The three forms in which Topology draws who reads whom, and what they share. */
#ifndef SLQ_PANELS_GRAPH_H
#define SLQ_PANELS_GRAPH_H

#include "network/network.h"
#include "panels/blocks.h"

typedef struct {
    const session_state *session;
    const block_map *map;
    const plant_network *network;
    int row, col; /* the selected controller and its link */
    bool focused;
    int common_delay; /* of all links in use, which the legend then gives once; or 0 */
} topology_graph;

/* How much of the links a form drew. Without room it draws nothing. */
typedef enum { GRAPH_NO_ROOM, GRAPH_PART, GRAPH_WHOLE } graph_form;

/* The nodes where the plant's coupling puts them, with arrows between them. */
graph_form graph_draw_map(const topology_graph *self, view area);
/* A line into each controller, which taps the lines of the groups that it reads. */
graph_form graph_draw_wiring(const topology_graph *self, view area);
/* The selected controller, between those that it reads and those that read it. */
void graph_draw_neighbourhood(const topology_graph *self, view area);

/* Whether the block is in use, and not an agent's own. */
bool graph_has_link(const topology_graph *self, int row, int col);
/* False until it is known, and for an iterate. It is infinite where the loop goes unstable. */
bool graph_failure_cost(const topology_graph *self, int row, int col, double *cost);
bool graph_is_vital(const topology_graph *self, int row, int col);
/* "2T" for a delay, then "!" for a vital link; often empty. */
phrase graph_link_marks(const topology_graph *self, int row, int col);
text_style graph_link_style(const topology_graph *self, int row, int col);

phrase graph_node_label(const topology_graph *self, view area, int node, int width);
/* What a controller reads: an agent on a map, else a group of measurements. */
phrase graph_source_label(const topology_graph *self, view area, int col, int width);
/* `row` is -1 for a node without inputs. */
void graph_draw_node(const topology_graph *self, view spot, const char *text, int row);

#endif
