/* What the loss of one link costs, with nothing retuned. */
#ifndef SLQ_OUTAGE_H
#define SLQ_OUTAGE_H

#include "analysis/model_loop.h"
#include "base/outcome.h"
#include "base/stop_token.h"

/* A link is a block in use, off the diagonal where the partition is square. Pinned ones never fail.
 */
bool link_can_fail(const slq_layout *layout, slq_pattern pattern, int row, int col);
/* Makes `cut`, a clone of `whole`, that controller without one block of K and of Bc. */
void link_cut(const loop_controller *whole, int row, int col, const loop_controller *cut);

/* Raises *worst, which may be NaN, to the greatest cost with one link lost. The certifier has just
 * given `cost` for this loop, closed at this vertex; both are overwritten. Solved, stopped, or out
 * of memory. */
outcome outage_find_worst(model_loop *loop, cost_certifier *certifier, double cost, int vertex,
                          const loop_controller *controller, slq_pattern pattern,
                          const stop_token *stop, double *worst);

#endif
