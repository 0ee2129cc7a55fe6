/* The names that a model's expressions may use: its `parameters`, the keys at the top level that
 * its expressions mention, and some of its own matrices. Each is evaluated when it is first used.
 */
#ifndef SLQ_PARAMETERS_H
#define SLQ_PARAMETERS_H

#include "io/expression/evaluator.h"
#include "io/model/draft.h"
#include "model/name_index.h"

enum { MAX_RANGES = 10 }; /* their corners are MAX_VERTICES */

typedef enum { PARAMETER_PENDING, PARAMETER_BUSY, PARAMETER_KNOWN } parameter_state;

typedef struct {
    const node *given;
    bool is_listed, is_model_key;
    parameter_state state;
    expression_value value;
    bool varies; /* it has a range, or depends on one */
    bool has_range, is_used;
    double low, high;
    double share; /* of the way from low to high, at which it now stands */
} model_parameter;

/* Starts as {0}. */
typedef struct {
    evaluator evaluator;
    model_parameter *items;
    int count;
    name_index by_name;
    const node *list; /* the value of `parameters`, or NULL */
    bool allows_ranges, has_read_range;
} parameter_scope;

/* Gives the reader an evaluator. `rest` is the root without the keys that are parameters. The
 * caller releases `by_name`, after a failure too. */
bool parameters_open(reader *in, const node *root, parameter_scope *scope, node *rest);
/* Evaluates those that depend on a range anew, after its share has changed. */
bool parameters_evaluate(parameter_scope *scope);
/* What the model keeps, so that they can be listed and set. */
bool parameters_describe(parameter_scope *scope, const char *text, parameter_source *described);

/* corners_read.c: read_dynamics, at every corner of the ranges. */
bool read_dynamics_at_corners(model_draft *draft, parameter_scope *scope);

#endif
