#include "io/tree.h"

#include "io/characters.h"
#include "io/feed.h"

#include <stdalign.h>
#include <stdlib.h>

/* Merging copies keys, unlike an alias, so it has a lower limit. */
enum { CHUNK_SIZE = 1 << 16, MAX_MERGED = 1 << 18, BYTES_PER_VALUE = 8 };

/* Millions of numbers would cost too much with an allocation each. */
static void *take(tree *built, size_t size, size_t alignment)
{
    if (size > CHUNK_SIZE / 8)
        return pool_take(&built->pool, size, 1);
    if (!built->spare || built->spare_size < size + alignment) {
        built->spare = pool_take(&built->pool, CHUNK_SIZE, 1);
        built->spare_size = CHUNK_SIZE;
    }
    built->spare_size = (built->spare_size - size) / alignment * alignment;
    return built->spare ? built->spare + built->spare_size : NULL;
}

static const char *keep_text(tree *built, const void *text, size_t length)
{
    char *copy = take(built, length + 1, 1);
    if (copy)
        return memcpy(copy, text, length);
    reader_no_memory(built->in);
    return NULL;
}

static bool keep_anchor(tree *built, const yaml_char_t *name, const char **kept)
{
    *kept = name ? keep_text(built, name, strlen((const char *)name)) : NULL;
    return !name || *kept;
}

static bool push(tree *built, node value)
{
    node *pending = reader_grow(built->in, built->pending, built->pending_count,
                                &built->pending_capacity, sizeof value);
    if (!pending)
        return false;
    built->pending = pending;
    pending[built->pending_count++] = value;
    return true;
}

static bool define_anchor(tree *built, const char *name, anchored value)
{
    anchored *anchors = reader_grow(built->in, built->anchors, built->anchor_count,
                                    &built->anchor_capacity, sizeof value);
    if (!anchors)
        return false;
    built->anchors = anchors;
    anchors[built->anchor_count] = value;
    return name_index_set(&built->anchor_names, name, (int)built->anchor_count++) ||
           reader_no_memory(built->in);
}

static bool set_root(tree *built, node value)
{
    if (value.kind == NODE_SCALAR && value.count == 0)
        return true;
    if (built->has_root)
        return READER_FAIL(built->in, value.at,
                           "Keep each in a file of its own, or remove the line '---' above.",
                           "a second YAML document starts here");
    built->result.root = value;
    built->has_root = true;
    return true;
}

/* Hands a finished node to the one that holds it. */
static bool attach(tree *built, anchored child, const char *anchor)
{
    if (anchor && !define_anchor(built, anchor, child))
        return false;
    if (built->depth == 0)
        return set_root(built, child.value);
    open_node *parent = &built->open[built->depth - 1];
    const size_t siblings = built->pending_count - parent->first;
    parent->whole.weight += child.weight;
    if (parent->whole.value.kind == NODE_LIST && siblings == (size_t)parent->rule->longest) {
        key_rule_refuse(built->in, child.value.at, parent->rule);
        return false;
    }
    if (parent->whole.value.kind == NODE_MAPPING && siblings % 2 == 0) {
        if (child.value.kind != NODE_SCALAR)
            return READER_FAIL(built->in, child.value.at,
                               "Write 'key: value', and a matrix in square brackets.",
                               "a list or a mapping stands where a key should");
        if (siblings / 2 == MAX_KEYS)
            return READER_FAIL(built->in, child.value.at, "Check that this is the right file.",
                               "a mapping has more keys than the limit of %d", MAX_KEYS);
    }
    return push(built, child.value);
}

static bool add_scalar(tree *built, const yaml_event_t *event, place at)
{
    const char *text = (const char *)event->data.scalar.value, *anchor = NULL;
    size_t length = event->data.scalar.length;
    const bool plain = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    if (strlen(text) != length)
        return READER_FAIL(built->in, at, "Remove it.", "this text holds a zero character");
    paste *pasted = plain ? feed_paste_for(built->pastes, text) : NULL;
    if (pasted) {
        pasted->claimed = true;
        text = pasted->text;
        length = pasted->length;
        at = pasted->at;
    }
    const node value = {.text = keep_text(built, text, length),
                        .at = at,
                        .count = (int)length,
                        .kind = NODE_SCALAR,
                        .plain = plain,
                        .verbatim =
                            pasted || (plain && event->end_mark.line + 1 == (size_t)at.line &&
                                       !event->data.scalar.anchor)};
    return value.text && keep_anchor(built, event->data.scalar.anchor, &anchor) &&
           attach(built, (anchored){value, 1 + length / BYTES_PER_VALUE}, anchor);
}

static bool add_alias(tree *built, const char *name, place at)
{
    const int number = name_index_find(&built->anchor_names, name);
    if (number < 0)
        return READER_FAIL(
            built->in, at, "Define it earlier with '&name', outside the value that uses it.",
            "the alias *%s refers to no finished anchor", excerpt_of(name, strlen(name)).text);
    built->result.has_aliases = true;
    built->aliased += built->anchors[number].weight;
    if (built->aliased > MAX_ALIASED)
        return READER_FAIL(built->in, at,
                           "Give what all vertices share once, at the top level, without an alias.",
                           "aliases expand to more than the limit of %d values", MAX_ALIASED);
    return attach(built, built->anchors[number], NULL);
}

static const key_rule *rule_for_next(const tree *built)
{
    const open_node *parent = built->depth > 0 ? &built->open[built->depth - 1] : NULL;
    if (parent && parent->whole.value.kind == NODE_LIST)
        return parent->rule;
    if (!parent || (built->pending_count - parent->first) % 2 == 0)
        return key_rule_for("", 0);
    const node *key = &built->pending[built->pending_count - 1];
    return key_rule_for(key->text, (size_t)key->count);
}

static bool open_collection(tree *built, node_kind kind, const yaml_char_t *anchor, place at)
{
    if (built->depth == MAX_DEPTH)
        return READER_FAIL(built->in, at, "Check the brackets and the indentation.",
                           "lists and mappings are nested deeper than the limit of %d", MAX_DEPTH);
    open_node *opened = &built->open[built->depth];
    *opened = (open_node){.whole = {{.at = at, .kind = (unsigned char)kind}, 1},
                          .first = built->pending_count,
                          .rule = rule_for_next(built)};
    built->depth++;
    return keep_anchor(built, anchor, &opened->anchor);
}

/* Adds those entries of `from` whose keys the open mapping lacks. */
static bool merge(tree *built, const node *from, name_index *keys)
{
    if (from->kind != NODE_MAPPING)
        return READER_FAIL(built->in, from->at, "Write it as '<<: *name', of a mapping.",
                           "only mappings can be merged");
    built->merged += (size_t)from->count + 1;
    if (built->merged > MAX_MERGED)
        return READER_FAIL(built->in, from->at, "Write the keys out.",
                           "aliases merge more than the limit of %d keys", MAX_MERGED);
    for (int k = 0; k < from->count; k++) {
        const node *key = node_key(from, k);
        if (name_index_find(keys, key->text) >= 0)
            continue;
        if (!name_index_set(keys, key->text, key->at.line))
            return reader_no_memory(built->in);
        if (!push(built, *key) || !push(built, *node_value(from, k)))
            return false;
    }
    return true;
}

/* Refuses a repeated key, and replaces the key "<<" by what it merges. */
static bool settle_keys(tree *built, size_t first, name_index *keys)
{
    node merged = {.kind = NODE_LIST};
    size_t kept = first;
    for (size_t k = first; k < built->pending_count; k += 2) {
        const node key = built->pending[k], value = built->pending[k + 1];
        const int earlier = name_index_find(keys, key.text);
        if (earlier >= 0)
            return READER_FAIL(built->in, key.at, "Keep one of the two.",
                               "the key '%s' is repeated: it stands on line %d already",
                               excerpt_of(key.text, (size_t)key.count).text, earlier);
        if (!name_index_set(keys, key.text, key.at.line))
            return reader_no_memory(built->in);
        if (key.plain && strcmp(key.text, "<<") == 0) {
            merged = value;
            continue;
        }
        built->pending[kept++] = key;
        built->pending[kept++] = value;
    }
    built->pending_count = kept;
    if (merged.kind != NODE_LIST)
        return merge(built, &merged, keys);
    for (int k = 0; k < merged.count; k++)
        if (!merge(built, &merged.items[k], keys))
            return false;
    return true;
}

static bool close_collection(tree *built)
{
    open_node closed = built->open[--built->depth];
    const bool is_mapping = closed.whole.value.kind == NODE_MAPPING;
    name_index keys = {0};
    const bool settled = !is_mapping || settle_keys(built, closed.first, &keys);
    name_index_release(&keys);
    if (!settled)
        return false;
    const size_t count = built->pending_count - closed.first;
    node *items = take(built, count * sizeof *items, alignof(node));
    if (!items)
        return reader_no_memory(built->in);
    if (count > 0)
        memcpy(items, built->pending + closed.first, count * sizeof *items);
    built->pending_count = closed.first;
    closed.whole.value.items = items;
    closed.whole.value.count = (int)(is_mapping ? count / 2 : count);
    return attach(built, closed.whole, closed.anchor);
}

bool tree_add(tree *built, const yaml_event_t *event)
{
    const place at = {(int)event->start_mark.line + 1, (int)event->start_mark.column + 1};
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return add_scalar(built, event, at);
    case YAML_ALIAS_EVENT:
        return add_alias(built, (const char *)event->data.alias.anchor, at);
    case YAML_SEQUENCE_START_EVENT:
        return open_collection(built, NODE_LIST, event->data.sequence_start.anchor, at);
    case YAML_MAPPING_START_EVENT:
        if (built->depth == 0)
            built->result.is_block = event->data.mapping_start.style == YAML_BLOCK_MAPPING_STYLE;
        return open_collection(built, NODE_MAPPING, event->data.mapping_start.anchor, at);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        return close_collection(built);
    case YAML_DOCUMENT_START_EVENT:
        built->result.is_block = false;
        return true;
    case YAML_DOCUMENT_END_EVENT:
        built->result.is_block &= event->data.document_end.implicit != 0;
        return true;
    default:
        return true;
    }
}

void tree_finish(tree *built)
{
    free(built->pending);
    free(built->anchors);
    name_index_release(&built->anchor_names);
}
