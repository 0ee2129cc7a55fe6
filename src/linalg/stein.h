/* Discrete Lyapunov (Stein) equations of a matrix F with all eigenvalues inside the unit circle:
 *
 *     PLAIN:  F X F' - X + C = 0        TRANSPOSED:  F'X F - X + C = 0
 *
 * With W = (T + I)^-1, the Cayley transform I - 2 W of the Schur form T turns them into continuous
 * equations with 2 W C W' for C. F may be singular. */
#ifndef SLQ_STEIN_H
#define SLQ_STEIN_H

#include "linalg/schur.h"

typedef struct {
    schur_form cayley; /* only its T and mirror are filled in */
    matrix W;
    int *pivots;
} stein_solver;

/* Check the pool before use. */
stein_solver stein_new(memory_pool *pool, int order);
/* From F's Schur form. False where an eigenvalue is on the unit circle. */
bool stein_factor(const stein_solver *solver, const schur_form *form);
/* X holds the symmetric C on entry. Both are in Schur coordinates. */
void stein_solve_triangular(const stein_solver *solver, orientation as, matrix X);
/* sum += F X F' + sign X. The scratch is of their size. */
void stein_add_flow(matrix sum, matrix F, matrix X, double sign, matrix scratch);

#endif
