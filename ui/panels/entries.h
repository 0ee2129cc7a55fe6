/* A gain's numbers as a table, with the names of its rows, columns and groups. */
#ifndef SLQ_PANELS_ENTRIES_H
#define SLQ_PANELS_ENTRIES_H

#include "panels/blocks.h"

/* The map has a design. The table scrolls to keep the cursor's entry of K in sight. */
void entries_draw(view area, const block_map *map, int input, int measurement);

#endif
