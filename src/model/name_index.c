#include "model/name_index.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct name_slot {
    const char *name;
    int number;
};

/* The slot that holds the name, or the free one where it belongs. The hash is FNV-1a. */
static name_slot *slot_for(const name_index *index, const char *name)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (const char *at = name; *at; at++)
        hash = (hash ^ (unsigned char)*at) * 0x100000001b3U;
    size_t position = (size_t)(hash ^ hash >> 32) % index->capacity;
    while (index->slots[position].name && strcmp(index->slots[position].name, name) != 0)
        position = (position + 1) % index->capacity;
    return &index->slots[position];
}

static bool grow(name_index *index)
{
    name_index larger = {.count = index->count, .capacity = 2 * index->capacity + 31};
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t k = 0; k < index->capacity; k++)
        if (index->slots[k].name)
            *slot_for(&larger, index->slots[k].name) = index->slots[k];
    free(index->slots);
    *index = larger;
    return true;
}

bool name_index_set(name_index *index, const char *name, int number)
{
    if (2 * index->count >= index->capacity && !grow(index))
        return false;
    name_slot *slot = slot_for(index, name);
    index->count += slot->name == NULL;
    *slot = (name_slot){name, number};
    return true;
}

int name_index_find(const name_index *index, const char *name)
{
    const name_slot *slot = index->capacity > 0 ? slot_for(index, name) : NULL;
    return slot && slot->name ? slot->number : -1;
}

void name_index_release(name_index *index)
{
    free(index->slots);
    *index = (name_index){0};
}
