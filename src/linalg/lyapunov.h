/* Lyapunov equations of a stable matrix F, from its Schur form:
 *
 *     PLAIN:  F X + X F' + C = 0        TRANSPOSED:  F'X + X F + C = 0
 *
 * X holds the symmetric C on entry. */
#ifndef SLQ_LYAPUNOV_H
#define SLQ_LYAPUNOV_H

#include "linalg/schur.h"

void lyapunov_solve(const schur_form *form, orientation as, matrix X);
/* The same with T for F, where C and X are in Schur coordinates. */
void lyapunov_solve_triangular(const schur_form *form, orientation as, matrix X);
/* residual = C + F X + X F' or C + F'X + X F; it holds C on entry. */
void lyapunov_residual(matrix residual, matrix F, orientation as, matrix X);

#endif
