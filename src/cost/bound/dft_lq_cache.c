#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "cost/bound/relaxation_state.h"

enum { MOST_ENTRIES = 2048, LEAST_ENTRIES = 4 };
static const double budget_bytes = 24e6;

/* A ring: the oldest answer makes room. */
struct dft_lq_cache {
    const lq_problem *task;
    int capacity, count, next;
    uint64_t *hashes;
    dft_lq_result *entries;
    bool *has_reduced_costs;
    memory_pool pool;
};

dft_lq_cache *dft_lq_cache_create(const lq_problem *task)
{
    dft_lq_cache *cache = calloc(1, sizeof *cache);
    if (!cache)
        return NULL;
    const lq_plant *plant = &task->balanced;
    const double entry_bytes =
        8.0 * plant->n * (plant->n * (1.0 + plant->vertices) + 2.0 * plant->m);
    cache->task = task;
    cache->capacity = (int)fmax(LEAST_ENTRIES, fmin(MOST_ENTRIES, budget_bytes / entry_bytes));
    cache->hashes = POOL_ARRAY(&cache->pool, uint64_t, cache->capacity);
    cache->entries = POOL_ARRAY(&cache->pool, dft_lq_result, cache->capacity);
    cache->has_reduced_costs = POOL_ARRAY(&cache->pool, bool, cache->capacity);
    if (cache->pool.failed) {
        dft_lq_cache_destroy(cache);
        return NULL;
    }
    return cache;
}

void dft_lq_cache_destroy(dft_lq_cache *cache)
{
    if (!cache)
        return;
    pool_release(&cache->pool);
    free(cache);
}

static int find(const dft_lq_cache *cache, slq_pattern pattern)
{
    const uint64_t hash = pattern_hash(pattern);
    for (int k = 0; k < cache->count; k++)
        if (cache->hashes[k] == hash && pattern_equal(cache->entries[k].pattern, pattern))
            return k;
    return -1;
}

bool dft_lq_cache_recall(const dft_lq_cache *cache, const dft_lq_request *request,
                         dft_lq_result *result)
{
    const int index = find(cache, request->pattern);
    if (index < 0)
        return false;
    const dft_lq_result *known = &cache->entries[index];
    if (known->ending == OUTCOME_CUT_OFF && known->lower_bound <= request->cutoff)
        return false;
    if (request->wants_reduced_costs && !cache->has_reduced_costs[index])
        return false;
    dft_lq_result_copy(result, known, cache->task->balanced.vertices);
    return true;
}

void dft_lq_cache_store(dft_lq_cache *cache, const dft_lq_request *request,
                        const dft_lq_result *result)
{
    int index = find(cache, result->pattern);
    if (index < 0) {
        index = cache->next;
        if (index == cache->count) {
            cache->entries[index] = dft_lq_result_new(&cache->pool, cache->task);
            /* Forgetting costs only time. */
            if (cache->pool.failed)
                return;
            cache->count++;
        }
        cache->next = (index + 1) % cache->capacity;
    }
    cache->has_reduced_costs[index] = request->wants_reduced_costs;
    cache->hashes[index] = pattern_hash(result->pattern);
    dft_lq_result_copy(&cache->entries[index], result, cache->task->balanced.vertices);
}
