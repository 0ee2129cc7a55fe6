/* The blocks of a decentralised controller, as the plant's own coupling suggests them. */
#ifndef SLQ_LOCAL_BLOCKS_H
#define SLQ_LOCAL_BLOCKS_H

#include "problem/problem.h"

/* Turns on each allowed block whose input reaches its measurement within two integrations: there
 * C B or C A B has an entry. For a force, that is the speed and the position of what it pushes. */
void add_local_blocks(const lq_problem *problem, slq_pattern pattern);
/* The same, but of the blocks that take two, each input group gets one position: a vehicle moves
 * the gaps before and behind it, and needs to read one. That is the strongest or the weakest in
 * LQR's gain. */
void add_fewest_local_blocks(const lq_problem *problem, bool strongest, slq_pattern pattern);

#endif
