/* The figures that follow from the poles and from the frequency response of a stable loop, in
 * continuous or discrete time. Each function makes the figures that it is given worse, where this
 * loop's are worse, so that it can be called for one vertex after another. Absent ones are set. */
#ifndef SLQ_MARGINS_H
#define SLQ_MARGINS_H

#include "analysis/schur_loop.h"
#include "base/outcome.h"
#include "base/stop_token.h"

/* decay_rate and damping. */
void margins_of_poles(const schur_form *form, double step, slq_robustness *worst);
/* peak_sensitivity, and the gain, phase and delay margins. Solved, stopped, or out of memory. */
outcome margins_of_response(const schur_loop *loop, const stop_token *stop, slq_robustness *worst);
/* The same, with an element of `each` for each input. */
outcome margins_of_inputs(const schur_loop *loop, const stop_token *stop, slq_robustness *each);

#endif
