/* The patterns that a search has tried, and from which designs. A pattern's key is the exclusive or
 * of its blocks' keys, so a neighbour's key follows without the pattern. */
#ifndef SLQ_VISITED_H
#define SLQ_VISITED_H

#include "base/pattern.h"

typedef struct {
    uint64_t key;
    int attempts; /* 0 for a pattern that has not been tried */
    double least; /* phi1, over those attempts */
} visit;

typedef struct {
    visit *table;
    int count;
} visited_set;

/* NO_BLOCK has the key 0. */
uint64_t visit_key_of_block(int block);
uint64_t visit_key(slq_pattern pattern);

/* Of a pattern as tried from one design: another start may lead to another optimum. */
uint64_t visit_key_from(uint64_t key, uint64_t start_key);

/* Check the pool before use. */
visited_set visited_new(memory_pool *pool);
visit visited_find(const visited_set *visited, uint64_t key);
/* False where the set is full. */
bool visited_add(visited_set *visited, uint64_t key, int attempt, double phi1);

#endif
