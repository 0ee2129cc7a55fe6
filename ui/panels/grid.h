/* A gain's blocks as a picture: a shaded cell each, or packed into half cells. */
#ifndef SLQ_PANELS_GRID_H
#define SLQ_PANELS_GRID_H

#include "panels/blocks.h"

typedef struct {
    int row, col;
    bool shown;
    bool scrolls; /* in place of packing what does not fit */
} grid_cursor;

void grid_draw(view area, const block_map *map, grid_cursor cursor);

#endif
