/* The convex part of the paper's objective, phi1(P): the least bound that goes with P.
 *
 * P is zero off the relaxation's widest pattern, which must have been solved. Each call starts
 * from the solution of the one before. Tolerances are relative. */
#ifndef SLQ_PHI1_H
#define SLQ_PHI1_H

#include "cost/bound/relaxation.h"

typedef enum {
    /* Those in which the widest solution's X and the diagonal blocks of R are identities. */
    UNITS_OF_EFFORT,
    UNITS_OF_MODEL,
} P_units;

typedef struct phi1 phi1;

/* NULL where memory ran out. */
phi1 *phi1_create(const relaxation *convex, P_units units, int threads, const stop_token *stop);
void phi1_destroy(phi1 *function);

/* u minimises phi1(u) + |u - s|^2 / (2 eta). */
outcome phi1_prox(phi1 *function, matrix s, double eta, double tolerance, matrix u);
/* Moves P to the nearest point of a set slightly inside the domain of phi1. */
outcome phi1_project(phi1 *function, matrix P, double tolerance);
outcome phi1_subgradient(phi1 *function, matrix P, double tolerance, matrix slope);
/* phi1 at the last prox's u, or the last subgradient's P. */
double phi1_value(const phi1 *function);
/* Later calls end with OUTCOME_ITERATION_LIMIT where they would need the interior-point method. */
void phi1_stay_matrix_free(phi1 *function);
/* By all calls so far, on the scale of relaxation_work. */
double phi1_work_done(const phi1 *function);

/* The P of a DFT-LQ optimum, and the subgradient there unless `slope` is absent. */
void phi1_optimum(phi1 *function, const relaxed *answer, matrix P, matrix slope);
/* Makes the next call start from that optimum. */
void phi1_start_from(phi1 *function, const relaxed *answer);
/* Between these units and the model's, in place. */
void phi1_to_natural(const phi1 *function, matrix P);
void phi1_from_natural(const phi1 *function, matrix P);
/* From balanced units to the model's with power 1, and back with -1. */
void scale_P_to_natural(const lq_problem *task, matrix P, int power);

#endif
