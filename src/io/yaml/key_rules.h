/* What is known of a value from its key alone, before the file has been parsed. */
#ifndef SLQ_KEY_RULES_H
#define SLQ_KEY_RULES_H

#include "io/text/reader.h"

typedef struct {
    const char *key;
    bool is_matrix;    /* its value may be pasted from another program */
    int longest;       /* of a list in its value */
    const char *items; /* what that limit counts */
} key_rule;

/* Never NULL: other keys get a rule with a generous limit. */
const key_rule *key_rule_for(const char *key, size_t length);
void key_rule_refuse(reader *in, place at, const key_rule *rule);

#endif
