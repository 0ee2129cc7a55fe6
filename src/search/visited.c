#include "search/visited.h"

#include <math.h>

/* More trials than any budget allows. Open addressing stays quick up to three quarters full. */
enum { TABLE_SIZE = 1 << 17, MOST_VISITS = TABLE_SIZE / 4 * 3 };

/* The mixing function of Steele, Lea and Flood's SplitMix generator. */
static uint64_t mix(uint64_t key)
{
    key *= 0x9E3779B97F4A7C15U;
    key = (key ^ (key >> 30)) * 0xBF58476D1CE4E5B9U;
    key = (key ^ (key >> 27)) * 0x94D049BB133111EBU;
    return key ^ (key >> 31);
}

uint64_t visit_key_of_block(int block)
{
    return mix((uint64_t)block + 1);
}

uint64_t visit_key_from(uint64_t key, uint64_t start_key)
{
    return key ^ mix(~start_key);
}

uint64_t visit_key(slq_pattern pattern)
{
    uint64_t key = 0;
    for (int block = 0; block < pattern_size(pattern); block++)
        key ^= pattern.on[block] ? visit_key_of_block(block) : 0;
    return key;
}

visited_set visited_new(memory_pool *pool)
{
    return (visited_set){POOL_ARRAY(pool, visit, TABLE_SIZE), 0};
}

/* The key's place, or the empty one where it would go. */
static visit *place_of(const visited_set *visited, uint64_t key)
{
    size_t index = key % TABLE_SIZE;
    while (visited->table[index].attempts > 0 && visited->table[index].key != key)
        index = (index + 1) % TABLE_SIZE;
    return &visited->table[index];
}

visit visited_find(const visited_set *visited, uint64_t key)
{
    return *place_of(visited, key);
}

bool visited_add(visited_set *visited, uint64_t key, int attempt, double phi1)
{
    if (visited->count >= MOST_VISITS)
        return false;
    visit *place = place_of(visited, key);
    if (place->attempts == 0) {
        *place = (visit){key, 0, phi1};
        visited->count++;
    }
    place->attempts = attempt + 1 > place->attempts ? attempt + 1 : place->attempts;
    place->least = fmin(place->least, phi1);
    return true;
}
