/* Sorting by score, with ties that round-off cannot break. */
#ifndef SLQ_RANKING_H
#define SLQ_RANKING_H

typedef struct {
    int index;
    double score;
} ranked;

/* The score to about four digits. Symmetric plants have blocks of equal worth, and their order
 * must not depend on the plant's units. */
double rank_rounded(double score);
/* By falling rounded score, then by rising index. */
void rank_falling(ranked *items, int count);

#endif
