#include "base/pool.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct pool_block {
    pool_block *next;
    max_align_t payload[];
};

void *pool_take(pool *memory, size_t count, size_t size)
{
    const bool fits = size == 0 || count <= (PTRDIFF_MAX - sizeof(pool_block)) / size;
    pool_block *block = fits ? calloc(1, sizeof(pool_block) + count * size) : NULL;
    if (!block) {
        memory->failed = true;
        return NULL;
    }
    block->next = memory->blocks;
    memory->blocks = block;
    return block->payload;
}

char *pool_text(pool *memory, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = pool_take(memory, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

void pool_absorb(pool *memory, pool *from)
{
    pool_block **end = &from->blocks;
    while (*end)
        end = &(*end)->next;
    *end = memory->blocks;
    *memory = (pool){from->blocks, memory->failed || from->failed};
    *from = (pool){0};
}

void pool_release(pool *memory)
{
    pool_block *block = memory->blocks;
    *memory = (pool){0};
    while (block) {
        pool_block *next = block->next;
        free(block);
        block = next;
    }
}
