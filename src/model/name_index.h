/* A hash table from names to numbers. The names are not copied. */
#ifndef SLQ_NAME_INDEX_H
#define SLQ_NAME_INDEX_H

#include <stdbool.h>
#include <stddef.h>

typedef struct name_slot name_slot;

/* Starts as {0}. */
typedef struct {
    name_slot *slots;
    size_t count, capacity;
} name_index;

/* Adds the name, or replaces its number. False where memory ran out. */
bool name_index_set(name_index *index, const char *name, int number);
/* -1 where the name is absent. */
int name_index_find(const name_index *index, const char *name);
void name_index_release(name_index *index);

#endif
