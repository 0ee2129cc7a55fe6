/* A threshold judges a block by its size, but one that only keeps a slow mode stable may be tiny.
 * This finds such blocks in a dense gain, by zeroing the others in ever smaller sets. */
#ifndef SLQ_COMPLETION_H
#define SLQ_COMPLETION_H

#include "cost/h2/h2_solver.h"

/* Adds to the pattern the blocks of the solver's gain whose loss costs more than their price, and
 * puts that gain, less all other blocks, into K. The solver stays at its point. False where that
 * would take more than the given work; the pattern is then of no use. */
bool complete_pattern(h2_solver *solver, const lq_objective *objective, double work,
                      slq_pattern pattern, matrix K);

#endif
