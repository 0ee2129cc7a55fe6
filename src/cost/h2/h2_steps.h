/* The two kinds of step of the H2 solver. `negligible` is a decrease that is not worth a step. */
#ifndef SLQ_H2_STEPS_H
#define SLQ_H2_STEPS_H

#include "cost/h2/h2_solver.h"

outcome newton_step(h2_solver *solver, double negligible, double cutoff);
outcome quasi_newton_step(h2_solver *solver, double negligible, double cutoff);

/* The solver's limited-memory BFGS estimate of the Hessian, on top of its preconditioner. Both work
 * in place, on matrices that are zero off the pattern. */
void bfgs_apply_inverse(const h2_solver *solver, matrix step);
/* For a step s and the gradient's change y. */
void bfgs_add_pair(h2_solver *solver, matrix s, matrix y);

#endif
