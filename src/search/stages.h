/* The searches on the bound. Each starts from work->incumbent and honours the links. */
#ifndef SLQ_SEARCH_STAGES_H
#define SLQ_SEARCH_STAGES_H

#include "method/stage.h"

/* Adds, drops and swaps blocks to lower bound + gamma * link_cost. */
extern const stage_kind refine_stage;
/* Only swaps them, for methods whose gamma is not a price per block. */
extern const stage_kind swap_stage;
/* Branch and bound. It keeps work->lower_bound valid at every step. */
extern const stage_kind certify_stage;
/* Offers work->found a polished pattern for each block count that the goal needs. */
extern const stage_kind fill_stage;

#endif
