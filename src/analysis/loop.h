/* Judging a closed loop with more care than a search can afford: stability by a proof that allows
 * for round-off, and a cost whose equation is checked. */
#ifndef SLQ_LOOP_H
#define SLQ_LOOP_H

#include "linalg/schur.h"
#include "problem/plant.h"

typedef struct {
    const lq_plant *plant;
    schur_form form; /* holds the poles of the last loop */
    /* Workspace. */
    matrix F, gramian, envelope, residual, source, wide, tall;
    double *scale;
    long double *fine_gramian, *fine_inputs; /* X and K X, not balanced */
} loop_judge;

/* Check the pool before use. The plant should be in neutral units. */
loop_judge loop_judge_new(memory_pool *pool, const lq_plant *plant);
/* The squared H2 norm; infinite unless stability is proved. K without data is the open loop. */
double loop_cost(const loop_judge *judge, int vertex, matrix K);
double loop_worst_cost(const loop_judge *judge, matrix K);

#endif
