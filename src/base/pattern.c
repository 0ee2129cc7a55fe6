#include "base/pattern.h"

#include <stdlib.h>
#include <string.h>

slq_pattern slq_pattern_create(int rows, int cols)
{
    if (rows < 1 || cols < 1)
        return (slq_pattern){0};
    return (slq_pattern){rows, cols, calloc((size_t)rows * (size_t)cols, sizeof(bool))};
}

void slq_pattern_destroy(slq_pattern *pattern)
{
    if (!pattern)
        return;
    free(pattern->on);
    *pattern = (slq_pattern){0};
}

int slq_pattern_count(slq_pattern pattern)
{
    int count = 0;
    for (int block = 0; block < pattern_size(pattern); block++)
        count += pattern.on[block];
    return count;
}

slq_pattern pattern_new(memory_pool *pool, int rows, int cols)
{
    return (slq_pattern){rows, cols, POOL_ARRAY(pool, bool, (size_t)rows *(size_t)cols)};
}

slq_pattern pattern_clone(memory_pool *pool, slq_pattern source)
{
    const slq_pattern clone = pattern_new(pool, source.rows, source.cols);
    if (clone.on)
        pattern_copy(clone, source);
    return clone;
}

void pattern_copy(slq_pattern target, slq_pattern source)
{
    memmove(target.on, source.on, (size_t)pattern_size(source) * sizeof(bool));
}

void pattern_fill(slq_pattern pattern, bool on)
{
    for (int block = 0; block < pattern_size(pattern); block++)
        pattern.on[block] = on;
}

bool pattern_equal(slq_pattern first, slq_pattern second)
{
    return memcmp(first.on, second.on, (size_t)pattern_size(first) * sizeof(bool)) == 0;
}

bool pattern_contains(slq_pattern outer, slq_pattern inner)
{
    for (int block = 0; block < pattern_size(inner); block++)
        if (inner.on[block] && !outer.on[block])
            return false;
    return true;
}

/* Fowler, Noll and Vo's hash. */
uint64_t pattern_hash(slq_pattern pattern)
{
    uint64_t hash = 14695981039346656037U;
    for (int block = 0; block < pattern_size(pattern); block++)
        hash = (hash ^ (pattern.on[block] ? 0x5BU : 0U)) * 1099511628211U;
    return hash;
}
