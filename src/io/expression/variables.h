/* A script's variables. A field such as p.mass is a variable of its own. */
#ifndef SLQ_VARIABLES_H
#define SLQ_VARIABLES_H

#include "io/expression/evaluator.h"
#include "model/name_index.h"

typedef struct {
    const char *name;
    expression_value value;
    long time;          /* of its last assignment; 0 once it is cleared */
    bool is_sole_owner; /* no other value shares its numbers */
    int assignments;
    const evaluation_fault *final_doubt; /* why the script may end with another value; or NULL */
    size_t start, end; /* of the expression last assigned to it, in the script; or both 0 */
} script_variable;

/* Starts as {0}. */
typedef struct {
    script_variable *items;
    size_t count, capacity;
    name_index by_name;
    long time, cleared_at;
    long doubted_at; /* what was assigned before then has the value `doubt` */
    expression_value doubt;
} variable_table;

/* An evaluator's `find`, where its scope is such a table. */
name_lookup variables_find(evaluator *self, const char *name, expression_value *value);
/* The variable itself, where it still has the value that was assigned to it; else NULL. */
script_variable *variables_current(const variable_table *table, const char *name);
/* NULL on failure. The pointer holds until the next call. */
script_variable *variables_set(evaluator *self, const char *name, expression_value value);
void variables_release(variable_table *table);

#endif
