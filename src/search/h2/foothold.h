/* A first stabilising gain on a pattern, sought in one way after another. */
#ifndef SLQ_FOOTHOLD_H
#define SLQ_FOOTHOLD_H

#include "search/h2/rescue.h"

typedef struct {
    const lq_problem *task;
    rescuer rescue;
    matrix dense, start; /* the best gain with every block, and workspace */
    bool has_dense;
    int way;
    uint64_t seed;
} foothold;

/* Check the pool before use. */
foothold foothold_new(memory_pool *pool, const lq_problem *task, tuner *descent);
/* Tries the next way. Solved leaves the tuner started on the pattern, and running means that other
 * ways are left. The hint is a gain that is thought to be near, or absent. */
outcome foothold_step(foothold *search, slq_pattern pattern, matrix hint);
outcome foothold_find(foothold *search, slq_pattern pattern, matrix hint);
/* From the first way again, and with little effort. */
bool foothold_find_briefly(foothold *search, slq_pattern pattern);

#endif
