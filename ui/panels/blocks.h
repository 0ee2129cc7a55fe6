/* The blocks that Gain K and Topology show: an iterate's during a run or replay, else a design's.
 */
#ifndef SLQ_PANELS_BLOCKS_H
#define SLQ_PANELS_BLOCKS_H

#include "panels/panel.h"

/* The range of the sizes that are not zero. It starts as zeros. */
typedef struct {
    double low, high;
} heat_scale;

typedef struct {
    const slq_layout *layout;
    const slq_layout *rules; /* NULL where the present pins and bans are for other groups */
    int rows, cols, count;
    slq_matrix magnitude; /* without data where there is nothing to show */
    slq_matrix before;    /* to mark what has changed; may be without data */
    heat_scale heat;
    const shared_design *design; /* NULL for an iterate */
    bool stale;
} block_map;

block_map blocks_on_show(const session_state *session, const panel_selection *selection);
block_map blocks_of_design(const shared_design *design);

/* Opens a caption where these are not the blocks of the design that the status line gives. */
const char *blocks_standing(const block_map *map);
bool block_is_on(const block_map *map, int row, int col);
int blocks_in_row(const block_map *map, int row);
/* 1 where it has just appeared, -1 where it has just vanished, else 0. */
int block_change(const block_map *map, int row, int col);

void heat_cover(heat_scale *scale, double size);
/* From 0 to HEAT_LEVELS - 1, on a log scale up to the largest. */
int heat_level(heat_scale scale, double size);
wchar_t heat_shade(int level);

/* The item to mark a block with, for blocks_click. */
static inline int block_item(const block_map *map, int row, int col)
{
    return 1 + row + col * map->rows;
}
void blocks_click(const ui_event *event);
/* The action of the keys that pin, forbid, flip and free the selected block. */
void blocks_set_rule(const ui_event *event);
/* The action of the key that makes the agents' own blocks free of charge, or charges again. */
void blocks_price_local(const ui_event *event);

#endif
