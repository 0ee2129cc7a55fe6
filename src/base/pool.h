/* Memory that is freed together. Set-up takes all that it needs, then checks `failed` once. */
#ifndef SLQ_POOL_H
#define SLQ_POOL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct pool_block pool_block;

/* Starts as {0}. */
typedef struct {
    pool_block *blocks;
    bool failed;
} memory_pool;

/* Zeroed memory, or NULL with `failed` set. */
void *pool_take(memory_pool *pool, size_t count, size_t size);
char *pool_text(memory_pool *pool, const char *text);
/* Moves all that `from` holds into `memory`. */
void pool_absorb(memory_pool *pool, memory_pool *from);
/* Gives the large blocks' pages that hold only zeros back to the system. No content changes. */
void pool_trim(const memory_pool *pool);
/* Frees everything and leaves the pool empty. The pool may itself live in that memory. */
void pool_release(memory_pool *pool);

#define POOL_ARRAY(pool, type, count) ((type *)pool_take((pool), (size_t)(count), sizeof(type)))

#endif
