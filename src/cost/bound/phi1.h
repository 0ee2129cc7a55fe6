/* The convex part of the paper's objective: phi1(P) is the least bound over all X, for P = K X.
 *
 * The caller supplies a relaxation whose full solution is solved, and a stop token; both must
 * outlive phi1. The caller owns every matrix that it passes. All are m by n, in the coordinates
 * chosen at creation, and P is zero off the full solution's pattern. Each solve starts from the
 * solution of the one before. Tolerances are relative. */
#ifndef SLQ_PHI1_H
#define SLQ_PHI1_H

#include "cost/bound/relaxation.h"

typedef enum {
    /* The full solution's X and the diagonal blocks of R are identities, so the squared norm of a
     * block of P is about the control effort that it spends. */
    PHI1_NORMALISED,
    PHI1_MODEL_UNITS, /* as in the paper */
} phi1_coordinates;

typedef struct bound_phi1 bound_phi1;

/* NULL where memory ran out. */
bound_phi1 *phi1_create(const lq_relaxation *relaxation, phi1_coordinates coordinates, int threads,
                        const stop_token *stop);
void phi1_destroy(bound_phi1 *phi1);

/* u = argmin phi1(u) + |u - s|^2 / (2 eta) */
outcome phi1_prox(bound_phi1 *phi1, matrix s, double eta, double tolerance, matrix u);
/* Moves P to the nearest point of a set slightly inside the domain of phi1. */
outcome phi1_project(bound_phi1 *phi1, matrix P, double tolerance);
outcome phi1_subgradient(bound_phi1 *phi1, matrix P, double tolerance, matrix subgradient);
/* phi1 at the last prox's u, or the last subgradient's P. */
double phi1_value(const bound_phi1 *phi1);
/* Later calls end with OUTCOME_ITERATION_LIMIT where they would need the interior-point method. */
void phi1_stay_matrix_free(bound_phi1 *phi1);
/* By all calls so far, on the scale of relaxation_work. */
double phi1_work_done(const bound_phi1 *phi1);

/* The P of a solved DFT-LQ result, and the subgradient there unless that matrix is absent. */
void phi1_optimum(bound_phi1 *phi1, const dft_lq_result *result, matrix P, matrix subgradient);
/* Makes the next solve start from that result. */
void phi1_start_from(bound_phi1 *phi1, const dft_lq_result *result);
/* Between phi1's coordinates and the model's units, in place. */
void phi1_to_natural(const bound_phi1 *phi1, matrix P);
void phi1_from_natural(const bound_phi1 *phi1, matrix P);
/* From balanced units to the model's with power 1, and back with -1. */
void scale_P_to_natural(const lq_problem *problem, matrix P, int power);

#endif
