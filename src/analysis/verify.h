/* Verification, on the loop of analysis/model_loop.h. It shares only linalg/ with the solvers. */
#ifndef SLQ_VERIFY_H
#define SLQ_VERIFY_H

#include "sparselq.h"

/* slq_verify for a run, which verifies many designs. `lqr_cost` is that of its lqr_reference. The
 * model must have the design's period, feedback and drift. The
 * design is held to its own requirements, and not to the model's; lqr_robustness is not checked.
 * Figures that it holds are computed again, so verify a design before they are added. */
slq_code verify_design(const slq_model *model, const slq_design *design, double lqr_cost,
                       slq_notes **faults, slq_error *error);

#endif
