#include "base/pool.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct pool_block {
    pool_block *next;
    max_align_t payload[];
};

void *pool_take(memory_pool *pool, size_t count, size_t size)
{
    const bool fits = size == 0 || count <= (PTRDIFF_MAX - sizeof(pool_block)) / size;
    pool_block *block = fits ? calloc(1, sizeof(pool_block) + count * size) : NULL;
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    block->next = pool->blocks;
    pool->blocks = block;
    return block->payload;
}

char *pool_text(memory_pool *pool, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = pool_take(pool, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

void pool_absorb(memory_pool *pool, memory_pool *from)
{
    pool_block **end = &from->blocks;
    while (*end)
        end = &(*end)->next;
    *end = pool->blocks;
    *pool = (memory_pool){from->blocks, pool->failed || from->failed};
    *from = (memory_pool){0};
}

void pool_release(memory_pool *pool)
{
    pool_block *block = pool->blocks;
    *pool = (memory_pool){0};
    while (block) {
        pool_block *next = block->next;
        free(block);
        block = next;
    }
}
