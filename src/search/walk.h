/* A best-first walk over patterns, one block at a time, led by the prices of the multipliers.
 * It also steps to worse patterns, which is how it swaps blocks. */
#ifndef SLQ_WALK_H
#define SLQ_WALK_H

#include "method/stage.h"

typedef struct walk walk;

enum { ANY_COUNT = -1 };

/* NULL where memory ran out. */
walk *walk_create(const job *work);
void walk_destroy(walk *search);

/* Seeks the least bound with `blocks` blocks, or with ANY_COUNT the least bound + gamma *
 * link_cost. An effort of 1 is that of a whole refinement. */
void walk_begin(walk *search, const dft_lq_result *start, int blocks, double effort);
/* A few solves. OUTCOME_SOLVED once it has given up on anything better. */
outcome walk_step(walk *search);
/* Its count may still be above the one sought. */
const dft_lq_result *walk_best(const walk *search);

#endif
