/* The stages that work on the true cost. For a polytope that is the guarantee, and every
 * candidate that they deliver carries its X. All honour the links. */
#ifndef SLQ_H2_STAGES_H
#define SLQ_H2_STAGES_H

#include "method/stage.h"

/* Lowers the true cost of work->current on its pattern. It never makes it worse. */
extern const stage_kind polish_stage;

/* Gives work->current a stabilising gain on its pattern, or ends with OUTCOME_NOT_FOUND. */
extern const stage_kind stabilise_stage;

/* For SLQ_GOAL_GAMMA, keeps in work->current the least true cost + gamma * link_cost that it has
 * found; a gain that is there at the start is a seed. For a budget or a sweep it offers candidates
 * to work->found, whose earlier entries are seeds. Without options.refine it only prunes. It ends
 * with OUTCOME_NOT_FOUND where it has no stabilising gain at all. */
extern const stage_kind h2_search_stage;

/* The methods that penalise the blocks' norms. Each leaves its own gain in work->current, of
 * infinite cost where that does not stabilise. */
extern const stage_kind lqrsp_stage;
extern const stage_kind spi_stage;

/* The polish as one call, for a sweep's many patterns. A cost of NaN is computed first. */
outcome polish_candidate(const job *work, candidate *subject);

#endif
