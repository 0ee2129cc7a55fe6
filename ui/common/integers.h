/* Minimum, maximum and ranges of integers. */
#ifndef SLQ_COMMON_INTEGERS_H
#define SLQ_COMMON_INTEGERS_H

#include <assert.h>

static inline int smaller(int a, int b)
{
    return a < b ? a : b;
}

static inline int larger(int a, int b)
{
    return a > b ? a : b;
}

/* `low` wins where the range is empty. */
static inline int clamp(int value, int low, int high)
{
    return larger(low, smaller(value, high));
}

/* `value` moved by `steps` around a ring of `count`. */
static inline int cycle(int value, int steps, int count)
{
    assert(count > 0);
    return ((value + steps) % count + count) % count;
}

#endif
