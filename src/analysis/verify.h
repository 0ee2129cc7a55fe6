/* Verification, on the loop of analysis/model_loop.h. It shares only linalg/ with the solvers. */
#ifndef SLQ_VERIFY_H
#define SLQ_VERIFY_H

#include "sparselq.h"

/* slq_verify with the model's LQR cost, from slq_diagnose, at hand: one run verifies many designs
 * and need not solve the Riccati equations for each. */
slq_code verify_design(const slq_model *model, const slq_design *design, double lqr_cost,
                       slq_notes **faults, slq_error *error);

#endif
