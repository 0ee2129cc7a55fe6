/* Reading the keys and the scalars of a document. `what` names the value in messages. */
#ifndef SLQ_VALUES_H
#define SLQ_VALUES_H

#include "io/expression/evaluator.h"
#include "io/yaml/node.h"

/* Whether this is a scalar with that text, in any letter case. */
bool node_is(const node *value, const char *word);
/* Nothing, ~, null, None or []. */
bool node_is_null(const node *value);
/* The value of a key in any letter case; NULL where it is absent, or this is no mapping. */
const node *node_find(const node *mapping, const char *key);
/* For messages: node_excerpt(value).text */
excerpt node_excerpt(const node *value);

/* Sets values[k] to the value of keys[k] in any letter case, or to NULL where that is absent. Any
 * other key is a warning, with the nearest known one. */
bool read_fields(reader *in, const node *mapping, const char *what, const char *const *keys,
                 int count, const node **values);

/* For a scalar that could not be read as plain numbers, so the reader's error is set. That error
 * stays where the text is no expression, or the file may have none. */
bool retry_as_expression(reader *in, const node *scalar, const char *what,
                         bool (*evaluation)(evaluator *, placed_text, matrix *), matrix *result);

bool read_text(reader *in, const node *value, const char *what, const char **text);
/* Finite numbers only; io/text/number.h tells the others apart. */
bool read_number(reader *in, const node *value, const char *what, double *number);
bool read_integer(reader *in, const node *value, const char *what, int least, int most,
                  int *number);
bool read_truth(reader *in, const node *value, const char *what, bool *truth);
/* Only checks. A negative `count` allows any length. */
bool expect_list(reader *in, const node *value, const char *what, int count, const char *advice);

#endif
