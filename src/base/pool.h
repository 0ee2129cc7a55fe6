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
} pool;

/* Zeroed memory, or NULL with `failed` set. */
void *pool_take(pool *memory, size_t count, size_t size);
char *pool_text(pool *memory, const char *text);
/* Moves all that `from` holds into `memory`. */
void pool_absorb(pool *memory, pool *from);
/* Frees everything and leaves the pool empty. The pool may itself live in that memory. */
void pool_release(pool *memory);

#define POOL_ARRAY(memory, type, count) ((type *)pool_take((memory), (size_t)(count), sizeof(type)))

#endif
