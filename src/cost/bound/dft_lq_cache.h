/* Recent DFT-LQ results, within a fixed amount of memory. The oldest is replaced first. */
#ifndef SLQ_DFT_LQ_CACHE_H
#define SLQ_DFT_LQ_CACHE_H

#include "cost/bound/dft_lq.h"

typedef struct dft_lq_cache dft_lq_cache;

/* NULL where memory ran out. Later entries come from the pool too, so it must not move. */
dft_lq_cache *dft_lq_cache_new(memory_pool *pool, const lq_problem *problem);
/* False unless a stored result answers the request. */
bool dft_lq_cache_recall(const dft_lq_cache *cache, const dft_lq_request *request,
                         dft_lq_result *result);
void dft_lq_cache_store(dft_lq_cache *cache, const dft_lq_request *request,
                        const dft_lq_result *result);

#endif
