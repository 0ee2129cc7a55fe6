#include "io/yaml/tree.h"

#include "io/text/characters.h"
#include "io/yaml/feed.h"

#include <stdalign.h>
#include <stdlib.h>

/* Merging copies keys, unlike an alias, so it has a lower limit. */
enum { CHUNK_SIZE = 1 << 16, MAX_MERGED = 1 << 18, BYTES_PER_VALUE = 8 };

/* Millions of numbers would cost too much with an allocation each. */
static void *take(tree_builder *builder, size_t size, size_t alignment)
{
    if (size > CHUNK_SIZE / 8)
        return pool_take(&builder->pool, size, 1);
    if (!builder->spare || builder->spare_size < size + alignment) {
        builder->spare = pool_take(&builder->pool, CHUNK_SIZE, 1);
        builder->spare_size = CHUNK_SIZE;
    }
    builder->spare_size = (builder->spare_size - size) / alignment * alignment;
    return builder->spare ? builder->spare + builder->spare_size : NULL;
}

static const char *keep_text(tree_builder *builder, const void *text, size_t length)
{
    char *copy = take(builder, length + 1, 1);
    if (copy)
        return memcpy(copy, text, length);
    reader_no_memory(builder->in);
    return NULL;
}

static bool keep_anchor(tree_builder *builder, const yaml_char_t *name, const char **kept)
{
    *kept = name ? keep_text(builder, name, strlen((const char *)name)) : NULL;
    return !name || *kept;
}

static bool push(tree_builder *builder, node value)
{
    node *pending = reader_grow(builder->in, builder->pending, builder->pending_count,
                                &builder->pending_capacity, sizeof value);
    if (!pending)
        return false;
    builder->pending = pending;
    pending[builder->pending_count++] = value;
    return true;
}

static bool define_anchor(tree_builder *builder, const char *name, anchored value)
{
    anchored *anchors = reader_grow(builder->in, builder->anchors, builder->anchor_count,
                                    &builder->anchor_capacity, sizeof value);
    if (!anchors)
        return false;
    builder->anchors = anchors;
    anchors[builder->anchor_count] = value;
    return name_index_set(&builder->anchor_names, name, (int)builder->anchor_count++) ||
           reader_no_memory(builder->in);
}

static bool set_root(tree_builder *builder, node value)
{
    if (value.kind == NODE_SCALAR && value.count == 0)
        return true;
    if (builder->has_root)
        return READER_FAIL(builder->in, value.at,
                           "Keep each in a file of its own, or remove the line '---' above.",
                           "a second YAML document starts here");
    builder->result.root = value;
    builder->has_root = true;
    return true;
}

/* Hands a finished node to the one that holds it. */
static bool attach(tree_builder *builder, anchored child, const char *anchor)
{
    if (anchor && !define_anchor(builder, anchor, child))
        return false;
    if (builder->depth == 0)
        return set_root(builder, child.value);
    open_node *parent = &builder->open[builder->depth - 1];
    const size_t siblings = builder->pending_count - parent->first;
    parent->whole.weight += child.weight;
    if (parent->whole.value.kind == NODE_LIST && siblings == (size_t)parent->rule->longest) {
        key_rule_refuse(builder->in, child.value.at, parent->rule);
        return false;
    }
    if (parent->whole.value.kind == NODE_MAPPING && siblings % 2 == 0) {
        if (child.value.kind != NODE_SCALAR)
            return READER_FAIL(builder->in, child.value.at,
                               "Write 'key: value', and a matrix in square brackets.",
                               "a list or a mapping stands where a key should");
        if (siblings / 2 == MAX_KEYS)
            return READER_FAIL(builder->in, child.value.at, "Check that this is the right file.",
                               "a mapping has more keys than the limit of %d", MAX_KEYS);
    }
    return push(builder, child.value);
}

static bool add_scalar(tree_builder *builder, const yaml_event_t *event, place at)
{
    const char *text = (const char *)event->data.scalar.value, *anchor = NULL;
    size_t length = event->data.scalar.length;
    const bool plain = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    if (strlen(text) != length)
        return READER_FAIL(builder->in, at, "Remove it.", "this text holds a zero character");
    paste *pasted = plain ? feed_paste_for(builder->pastes, text) : NULL;
    if (pasted) {
        pasted->claimed = true;
        text = pasted->text;
        length = pasted->length;
        at = pasted->at;
    }
    const node value = {.text = keep_text(builder, text, length),
                        .at = at,
                        .count = (int)length,
                        .kind = NODE_SCALAR,
                        .plain = plain,
                        .verbatim =
                            pasted || (plain && event->end_mark.line + 1 == (size_t)at.line &&
                                       !event->data.scalar.anchor)};
    return value.text && keep_anchor(builder, event->data.scalar.anchor, &anchor) &&
           attach(builder, (anchored){value, 1 + length / BYTES_PER_VALUE}, anchor);
}

static bool add_alias(tree_builder *builder, const char *name, place at)
{
    const int number = name_index_find(&builder->anchor_names, name);
    if (number < 0)
        return READER_FAIL(
            builder->in, at, "Define it earlier with '&name', outside the value that uses it.",
            "the alias *%s refers to no finished anchor", excerpt_of(name, strlen(name)).text);
    builder->result.has_aliases = true;
    builder->aliased += builder->anchors[number].weight;
    if (builder->aliased > MAX_ALIASED)
        return READER_FAIL(builder->in, at,
                           "Give what all vertices share once, at the top level, without an alias.",
                           "aliases expand to more than the limit of %d values", MAX_ALIASED);
    return attach(builder, builder->anchors[number], NULL);
}

static const key_rule *rule_for_next(const tree_builder *builder)
{
    const open_node *parent = builder->depth > 0 ? &builder->open[builder->depth - 1] : NULL;
    if (parent && parent->whole.value.kind == NODE_LIST)
        return parent->rule;
    if (!parent || (builder->pending_count - parent->first) % 2 == 0)
        return key_rule_for("", 0);
    const node *key = &builder->pending[builder->pending_count - 1];
    return key_rule_for(key->text, (size_t)key->count);
}

static bool open_collection(tree_builder *builder, node_kind kind, const yaml_char_t *anchor,
                            place at)
{
    if (builder->depth == MAX_DEPTH)
        return READER_FAIL(builder->in, at, "Check the brackets and the indentation.",
                           "lists and mappings are nested deeper than the limit of %d", MAX_DEPTH);
    open_node *opened = &builder->open[builder->depth];
    *opened = (open_node){.whole = {{.at = at, .kind = (unsigned char)kind}, 1},
                          .first = builder->pending_count,
                          .rule = rule_for_next(builder)};
    builder->depth++;
    return keep_anchor(builder, anchor, &opened->anchor);
}

/* Adds those entries of `from` whose keys the open mapping lacks. */
static bool merge(tree_builder *builder, const node *from, name_index *keys)
{
    if (from->kind != NODE_MAPPING)
        return READER_FAIL(builder->in, from->at, "Write it as '<<: *name', of a mapping.",
                           "only mappings can be merged");
    builder->merged += (size_t)from->count + 1;
    if (builder->merged > MAX_MERGED)
        return READER_FAIL(builder->in, from->at, "Write the keys out.",
                           "aliases merge more than the limit of %d keys", MAX_MERGED);
    for (int k = 0; k < from->count; k++) {
        const node *key = node_key(from, k);
        if (name_index_find(keys, key->text) >= 0)
            continue;
        if (!name_index_set(keys, key->text, key->at.line))
            return reader_no_memory(builder->in);
        if (!push(builder, *key) || !push(builder, *node_value(from, k)))
            return false;
    }
    return true;
}

/* Refuses a repeated key, and replaces the key "<<" by what it merges. */
static bool settle_keys(tree_builder *builder, size_t first, name_index *keys)
{
    node merged = {.kind = NODE_LIST};
    size_t kept = first;
    for (size_t k = first; k < builder->pending_count; k += 2) {
        const node key = builder->pending[k], value = builder->pending[k + 1];
        const int earlier = name_index_find(keys, key.text);
        if (earlier >= 0)
            return READER_FAIL(builder->in, key.at, "Keep one of the two.",
                               "the key '%s' is repeated: it stands on line %d already",
                               excerpt_of(key.text, (size_t)key.count).text, earlier);
        if (!name_index_set(keys, key.text, key.at.line))
            return reader_no_memory(builder->in);
        if (key.plain && strcmp(key.text, "<<") == 0) {
            merged = value;
            continue;
        }
        builder->pending[kept++] = key;
        builder->pending[kept++] = value;
    }
    builder->pending_count = kept;
    if (merged.kind != NODE_LIST)
        return merge(builder, &merged, keys);
    for (int k = 0; k < merged.count; k++)
        if (!merge(builder, &merged.items[k], keys))
            return false;
    return true;
}

static bool close_collection(tree_builder *builder)
{
    open_node closed = builder->open[--builder->depth];
    const bool is_mapping = closed.whole.value.kind == NODE_MAPPING;
    name_index keys = {0};
    const bool settled = !is_mapping || settle_keys(builder, closed.first, &keys);
    name_index_release(&keys);
    if (!settled)
        return false;
    const size_t count = builder->pending_count - closed.first;
    node *items = take(builder, count * sizeof *items, alignof(node));
    if (!items)
        return reader_no_memory(builder->in);
    if (count > 0)
        memcpy(items, builder->pending + closed.first, count * sizeof *items);
    builder->pending_count = closed.first;
    closed.whole.value.items = items;
    closed.whole.value.count = (int)(is_mapping ? count / 2 : count);
    return attach(builder, closed.whole, closed.anchor);
}

bool tree_add(tree_builder *builder, const yaml_event_t *event)
{
    const place at = {(int)event->start_mark.line + 1, (int)event->start_mark.column + 1};
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return add_scalar(builder, event, at);
    case YAML_ALIAS_EVENT:
        return add_alias(builder, (const char *)event->data.alias.anchor, at);
    case YAML_SEQUENCE_START_EVENT:
        return open_collection(builder, NODE_LIST, event->data.sequence_start.anchor, at);
    case YAML_MAPPING_START_EVENT:
        if (builder->depth == 0)
            builder->result.is_block = event->data.mapping_start.style == YAML_BLOCK_MAPPING_STYLE;
        return open_collection(builder, NODE_MAPPING, event->data.mapping_start.anchor, at);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        return close_collection(builder);
    case YAML_DOCUMENT_START_EVENT:
        builder->result.is_block = false;
        return true;
    case YAML_DOCUMENT_END_EVENT:
        builder->result.is_block &= event->data.document_end.implicit != 0;
        return true;
    default:
        return true;
    }
}

void tree_finish(tree_builder *builder)
{
    free(builder->pending);
    free(builder->anchors);
    name_index_release(&builder->anchor_names);
}
