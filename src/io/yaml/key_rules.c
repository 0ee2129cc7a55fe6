#include "io/yaml/key_rules.h"

#include "io/text/characters.h"
#include "model/size_limits.h"

static const key_rule rules[] = {
    {"A", true, MAX_STATES, "states"},
    {"B", true, MAX_STATES, "states or inputs"},
    {"B1", true, MAX_SIGNALS, "rows or columns"},
    {"B2", true, MAX_STATES, "states or inputs"},
    {"C", true, MAX_SIGNALS, "rows or columns"},
    {"C2", true, MAX_STATES, "outputs or states"},
    {"D21", true, MAX_SIGNALS, "rows or columns"},
    {"D22", true, MAX_STATES, "outputs or inputs"},
    {"D", true, MAX_SIGNALS, "rows or columns"},
    {"E", true, MAX_STATES, "states"},
    {"K", true, MAX_STATES, "states or inputs"},
    {"N", true, MAX_STATES, "states or inputs"},
    {"Q", true, MAX_STATES, "states"},
    {"R", true, MAX_INPUTS, "inputs"},
    {"Ac", true, MAX_STATES, "states"},
    {"Bc", true, MAX_STATES, "states or measurements"},
    {"Cc", true, MAX_STATES, "inputs or states"},
    {"integrands", true, MAX_STATES, "integrators or measurements"},
    {"delay", true, MAX_STATES, "groups"},
    {"cost", true, MAX_STATES, "groups"},
    {"vertices", false, MAX_VERTICES, "vertices"},
    {"state_names", false, MAX_STATES, "states"},
    {"input_names", false, MAX_INPUTS, "inputs"},
    {"output_names", false, MAX_STATES, "outputs"},
    {"outputs", false, MAX_STATES, "outputs"},
    {"states", false, MAX_STATES, "states"},
    {"inputs", false, MAX_INPUTS, "inputs"},
};
static const key_rule other = {"a list", false, MAX_LIST_ITEMS, "items"};

const key_rule *key_rule_for(const char *key, size_t length)
{
    for (size_t k = 0; k < sizeof rules / sizeof *rules; k++)
        if (is_word(key, length, rules[k].key))
            return &rules[k];
    return &other;
}

void key_rule_refuse(reader *in, place at, const key_rule *rule)
{
    reader_refuse(in, at,
                  rule->is_matrix ? "Write a matrix as a list of rows, and reduce the model if it "
                                    "is that large."
                                  : "Reduce the model.",
                  "%s is too large: the limit is %d %s", rule->key, rule->longest, rule->items);
}
