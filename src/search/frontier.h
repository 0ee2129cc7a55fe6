/* The cheapest candidate found for each block count. */
#ifndef SLQ_FRONTIER_H
#define SLQ_FRONTIER_H

#include "method/stage.h"

/* NULL where memory ran out. */
frontier *frontier_create(const lq_problem *task);
void frontier_destroy(frontier *front);

/* Keeps a copy where the true cost is finite and the least yet for its count, and counts that as
 * an improvement. False where memory ran out. */
bool frontier_offer(const job *work, const candidate *offered);
void frontier_remove(frontier *front, int blocks);
/* NULL where there is none. Valid until the next offer. */
const candidate *frontier_at(const frontier *front, int blocks);
/* The best answer to a budget: NULL where none meets it. For a sweep, the cheapest of all. */
const candidate *frontier_answer(const frontier *front, const slq_options *options);
/* The next block count below `blocks` that a sweep visits: every count, or a geometric grid where
 * there are hundreds. */
int frontier_count_below(const lq_problem *task, int blocks);
/* Whether a cost is below its rival by more than round-off. */
bool frontier_saves(double cost, double rival);

#endif
