/* Building a document from libyaml's events, with every limit checked as they arrive. */
#ifndef SLQ_TREE_H
#define SLQ_TREE_H

#include "io/yaml/key_rules.h"
#include "io/yaml/node.h"
#include "io/yaml/paste.h"
#include "model/name_index.h"
#include "model/size_limits.h"

#include <yaml.h>

typedef struct {
    node value;
    size_t weight; /* the values in it, with aliases expanded */
} anchored;

/* A list or mapping that has not ended yet. */
typedef struct {
    anchored whole;
    size_t first; /* its children are the pending nodes from here on */
    const char *anchor;
    const key_rule *rule;
} open_node;

/* Starts with the first two set. */
typedef struct {
    reader *in;
    const paste_list *pastes;
    document result;
    bool has_root;
    memory_pool pool; /* of the result */
    char *spare;
    size_t spare_size;
    open_node open[MAX_DEPTH];
    int depth;
    node *pending;
    size_t pending_count, pending_capacity;
    name_index anchor_names;
    anchored *anchors;
    size_t anchor_count, anchor_capacity;
    size_t aliased, merged;
} tree_builder;

bool tree_add(tree_builder *builder, const yaml_event_t *event);
/* Frees all but `memory`. */
void tree_finish(tree_builder *builder);

#endif
