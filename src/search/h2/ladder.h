/* The search's own best design for each block count, by cost + gamma * link_cost, and how far the
 * neighbours of each have been tried. Whatever it keeps is passed on to the job. */
#ifndef SLQ_LADDER_H
#define SLQ_LADDER_H

#include "method/stage.h"

typedef struct {
    candidate best;  /* without data until the count has been reached */
    double value;    /* infinite until then */
    int version;     /* counts the designs that have stood here */
    int census;      /* where blocks are few: the next pattern to try, as bits */
    int edge_census; /* the same, for the trials at the edge */
    int batches;     /* of neighbours that have been tried */
    double effort;   /* that they took */
    bool exhausted, polished;
} rung;

typedef struct {
    job *work;
    double gamma; /* zero for a budget or a sweep */
    int top;      /* the number of allowed blocks */
    rung *rungs;
    int best, lowest; /* the counts with the least value and the fewest blocks; -1 at first */
    memory_pool pool;
} ladder;

/* Check the ladder's pool before use, and after each offer. */
ladder ladder_new(job *work);
double ladder_value(const ladder *steps, slq_pattern pattern, double cost);
/* Whether it was kept. */
bool ladder_offer(ladder *steps, const candidate *offered);

static inline bool ladder_has(const ladder *steps, int count)
{
    return count >= 0 && count <= steps->top && steps->rungs[count].best.K.data;
}

#endif
