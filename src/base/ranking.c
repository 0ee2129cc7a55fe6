#include "base/ranking.h"

#include <math.h>
#include <stdlib.h>

double rank_rounded(double score)
{
    const double steps = 4096.0;
    if (!isfinite(score))
        return isnan(score) ? -HUGE_VAL : score;
    int exponent;
    const double fraction = frexp(score, &exponent);
    return ldexp(round(fraction * steps) / steps, exponent);
}

static int compare(const void *left, const void *right)
{
    const ranked *first = left, *second = right;
    const double a = rank_rounded(first->score), b = rank_rounded(second->score);
    if (a != b)
        return a > b ? -1 : 1;
    return (first->index > second->index) - (first->index < second->index);
}

void rank_falling(ranked *items, int count)
{
    qsort(items, (size_t)count, sizeof *items, compare);
}
