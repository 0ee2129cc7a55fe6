#include "base/pool.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* A block of this size gets pages of its own. They cost nothing until they are written, and much of
 * a large plant's workspace never is; calloc would clear, and so keep, memory that it reuses. */
enum { MAPPED_BYTES = 1 << 20 };

struct pool_block {
    pool_block *next;
    size_t bytes;
    max_align_t payload[];
};

static pool_block *block_create(size_t bytes)
{
    if (bytes < MAPPED_BYTES)
        return calloc(1, bytes);
    void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

void *pool_take(memory_pool *pool, size_t count, size_t size)
{
    const bool fits = size == 0 || count <= (PTRDIFF_MAX - sizeof(pool_block)) / size;
    const size_t bytes = sizeof(pool_block) + count * size;
    pool_block *block = fits ? block_create(bytes) : NULL;
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    block->next = pool->blocks;
    block->bytes = bytes;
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

void pool_trim(const memory_pool *pool)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    for (pool_block *block = pool->blocks; block; block = block->next) {
        char *start = (char *)block;
        for (size_t at = page; block->bytes >= MAPPED_BYTES && at + page <= block->bytes;
             at += page)
            if (start[at] == 0 && memcmp(start + at, start + at + 1, page - 1) == 0)
                madvise(start + at, page, MADV_DONTNEED);
    }
}

void pool_release(memory_pool *pool)
{
    pool_block *block = pool->blocks;
    *pool = (memory_pool){0};
    while (block) {
        pool_block *next = block->next;
        if (block->bytes < MAPPED_BYTES)
            free(block);
        else
            munmap(block, block->bytes);
        block = next;
    }
}
