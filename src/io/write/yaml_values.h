/* The pieces of YAML that models and designs share. Each entry ends its line. */
#ifndef SLQ_YAML_VALUES_H
#define SLQ_YAML_VALUES_H

#include "io/write/writer.h"

/* A block mapping that is being written. */
typedef struct {
    writer *out;
    int indent;
    bool opens_item; /* the next key is the first of an item in a list */
} yaml_block;

/* Plain where no reader could take it for anything but text, else quoted. */
void put_yaml_text(writer *out, const char *text);
/* Between double quotes, with escapes that YAML and Python read alike. */
void put_quoted_text(writer *out, const char *text);
/* "[1, 4]": the entries of a group, counted from `first`. */
void put_members(writer *out, const slq_layout *layout, slq_axis axis, int group, int first);

void block_key(yaml_block *block, const char *key);
yaml_block block_open(yaml_block *block, const char *key);
void block_text(yaml_block *block, const char *key, const char *text);
/* These write nothing for a NaN, a NULL or an absent matrix. */
void block_number(yaml_block *block, const char *key, double value);
void block_list(yaml_block *block, const char *key, slq_matrix column);
void block_names(yaml_block *block, const char *key, const char *const *names, int count);
void block_matrix(yaml_block *block, const char *key, slq_matrix value);
/* A matrix with a number for each block. */
void block_delays(yaml_block *block, const slq_layout *layout);
/* links and require, where there are any. A design has its delays under a key of their own. */
void block_links(yaml_block *block, const slq_layout *layout, bool with_delays);
void block_requirements(yaml_block *block, const slq_requirements *require);
/* Those of these keys that differ from a continuous u = -K x. */
void block_controller_kind(yaml_block *block, double period, slq_feedback feedback, int order,
                           bool allow_drift);

#endif
