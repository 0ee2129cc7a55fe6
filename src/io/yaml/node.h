/* A YAML or JSON file as a tree. Aliases and merge keys are resolved, keys are unique scalars, and
 * the limits of model/size_limits.h hold. */
#ifndef SLQ_NODE_H
#define SLQ_NODE_H

#include "io/text/reader.h"

typedef enum { NODE_SCALAR, NODE_LIST, NODE_MAPPING } node_kind;

typedef struct node node;
struct node {
    union {
        const char *text;  /* of a scalar */
        const node *items; /* of a list; for a mapping, each key followed by its value */
    };
    place at;
    int count;          /* of bytes, items or keys */
    unsigned char kind; /* a node_kind */
    bool plain;         /* a scalar without quotes */
    bool verbatim;      /* a scalar whose characters stand from `at` on as they do in the file */
};

typedef struct {
    node root;
    bool has_aliases;
    bool is_block; /* the root is no flow mapping, and no "..." ends it */
} document;

static inline const node *node_key(const node *mapping, int index)
{
    return &mapping->items[2 * (ptrdiff_t)index];
}

static inline const node *node_value(const node *mapping, int index)
{
    return node_key(mapping, index) + 1;
}

/* The key of a value in a mapping. */
static inline const node *node_key_of(const node *value)
{
    return value - 1;
}

#endif
