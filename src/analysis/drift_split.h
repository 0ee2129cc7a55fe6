/* The modes of a closed loop that lie on the edge of stability and cost nothing: each is out of
 * reach of the noise and the inputs, or out of sight of the cost and the gain. With their spectral
 * projector I - P, the loop on the other modes is
 *
 *     P A P,   P B,   K P,   P V P',   P'Q P,   P'N.
 *
 * It keeps its size: the drifting modes become idle ones, as fast as any other. */
#ifndef SLQ_DRIFT_SPLIT_H
#define SLQ_DRIFT_SPLIT_H

#include "linalg/certified_cost.h"

typedef struct {
    int count;        /* of the drifting modes */
    matrix P;         /* where there are any */
    double idle_pole; /* 0 in discrete time */
    schur_form form;
    matrix right, seen, reached, square; /* workspace */
    int *is_stable;
} drift_split;

/* Check the pool before use. */
drift_split drift_split_new(memory_pool *pool, int n, int m);
/* Finds no modes unless all that are on the edge cost nothing, and none is beyond it. F and M are
 * those of the loop. */
void drift_split_find(drift_split *split, const feedback_loop *loop, matrix F, matrix M,
                      bool discrete);
/* Changes the loop in place. It may have another gain than the one that the modes were found for.
 */
void drift_split_apply(const drift_split *split, const feedback_loop *loop);

#endif
