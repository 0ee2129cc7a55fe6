/* Douglas-Rachford splitting on any phi1 + phi2, the paper's (14):
 *
 *     u = prox_{eta phi1}(s),   v = prox_{eta phi2}(2 u - s),   s += xi (v - u). */
#ifndef SLQ_DR_ITERATION_H
#define SLQ_DR_ITERATION_H

#include "base/outcome.h"
#include "linalg/matrix.h"

typedef struct {
    outcome (*prox_phi1)(void *owner, matrix s, double eta, matrix u);
    void (*prox_phi2)(void *owner, matrix v, double eta); /* in place */
    void *owner;
    matrix s, u, v;
    double eta, xi;
} dr_iteration;

/* OUTCOME_RUNNING, or how the prox of phi1 failed. */
static inline outcome dr_iterate(const dr_iteration *dr)
{
    const outcome ending = dr->prox_phi1(dr->owner, dr->s, dr->eta, dr->u);
    if (ending != OUTCOME_SOLVED)
        return ending;
    matrix_combine(dr->v, 2.0, dr->u, -1.0, dr->s);
    dr->prox_phi2(dr->owner, dr->v, dr->eta);
    matrix_add(dr->s, dr->xi, dr->v);
    matrix_add(dr->s, -dr->xi, dr->u);
    return OUTCOME_RUNNING;
}

/* s - u is eta times a subgradient of phi1, so it changes with eta. */
static inline void dr_set_eta(dr_iteration *dr, double eta)
{
    const double factor = eta / dr->eta;
    matrix_combine(dr->s, factor, dr->s, 1.0 - factor, dr->u);
    dr->eta = eta;
}

#endif
