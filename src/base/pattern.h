/* Block patterns. Block (i, j) has the index i + j * rows. */
#ifndef SLQ_PATTERN_H
#define SLQ_PATTERN_H

#include <stdint.h>

#include "base/pool.h"
#include "sparselq.h"

static inline int pattern_size(slq_pattern pattern)
{
    return pattern.rows * pattern.cols;
}

slq_pattern pattern_new(memory_pool *pool, int rows, int cols);
slq_pattern pattern_clone(memory_pool *pool, slq_pattern source);
void pattern_copy(slq_pattern target, slq_pattern source);
void pattern_fill(slq_pattern pattern, bool on);
bool pattern_equal(slq_pattern first, slq_pattern second);
bool pattern_contains(slq_pattern outer, slq_pattern inner);
uint64_t pattern_hash(slq_pattern pattern);

#endif
