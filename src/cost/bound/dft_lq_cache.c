#include "cost/bound/dft_lq_cache.h"

#include <math.h>

#include "base/pattern.h"

static const struct {
    double bytes, least_entries, most_entries;
} constants = {
    .bytes = 24e6,        /* for all entries */
    .least_entries = 4,   /* on a large plant, even beyond those bytes */
    .most_entries = 2048, /* keeps the linear search short */
};

typedef struct {
    uint64_t hash;
    bool has_reduced_costs;
    dft_lq_result result;
} cache_entry;

struct dft_lq_cache {
    const lq_problem *problem;
    memory_pool *pool;
    int capacity, count, next;
    cache_entry *entries;
};

dft_lq_cache *dft_lq_cache_new(memory_pool *pool, const lq_problem *problem)
{
    const lq_plant *plant = &problem->balanced;
    const double entry_bytes =
        8.0 * plant->n * (plant->n * (1.0 + plant->vertices) + 2.0 * plant->m);
    const int capacity = (int)fmax(constants.least_entries,
                                   fmin(constants.most_entries, constants.bytes / entry_bytes));
    dft_lq_cache *cache = POOL_ARRAY(pool, dft_lq_cache, 1);
    if (cache)
        *cache = (dft_lq_cache){problem, pool, capacity,
                                .entries = POOL_ARRAY(pool, cache_entry, capacity)};
    return pool->failed ? NULL : cache;
}

static cache_entry *find(const dft_lq_cache *cache, slq_pattern pattern)
{
    const uint64_t hash = pattern_hash(pattern);
    for (cache_entry *entry = cache->entries; entry < cache->entries + cache->count; entry++)
        if (entry->hash == hash && pattern_equal(entry->result.pattern, pattern))
            return entry;
    return NULL;
}

bool dft_lq_cache_recall(const dft_lq_cache *cache, const dft_lq_request *request,
                         dft_lq_result *result)
{
    const cache_entry *entry = find(cache, request->pattern);
    if (!entry || (request->wants_reduced_costs && !entry->has_reduced_costs) ||
        (entry->result.ending == OUTCOME_CUT_OFF && entry->result.lower_bound <= request->cutoff))
        return false;
    dft_lq_result_copy(result, &entry->result, cache->problem->balanced.vertices);
    return true;
}

void dft_lq_cache_store(dft_lq_cache *cache, const dft_lq_request *request,
                        const dft_lq_result *result)
{
    cache_entry *entry = find(cache, result->pattern);
    if (!entry) {
        entry = &cache->entries[cache->next];
        if (cache->next == cache->count) {
            entry->result = dft_lq_result_new(cache->pool, cache->problem);
            if (cache->pool->failed)
                return; /* a result that is not stored costs only time */
            cache->count++;
        }
        cache->next = (cache->next + 1) % cache->capacity;
    }
    entry->hash = pattern_hash(result->pattern);
    entry->has_reduced_costs = request->wants_reduced_costs;
    dft_lq_result_copy(&entry->result, result, cache->problem->balanced.vertices);
}
