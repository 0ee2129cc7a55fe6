/* The two kinds of step of the H2 solver. `negligible` is a decrease that is not worth a step. */
#ifndef SLQ_H2_STEPS_H
#define SLQ_H2_STEPS_H

#include "cost/h2/h2_solver.h"

outcome newton_step(h2_solver *solver, double negligible, double cutoff);
outcome quasi_newton_step(h2_solver *solver, double negligible, double cutoff);

#endif
