/* The keys of a lesson's step, and their values as texts, numbers and choices. */
#ifndef SLQ_LESSON_STEP_FIELDS_H
#define SLQ_LESSON_STEP_FIELDS_H

#include "lesson/step.h"

typedef enum {
    KEY_TITLE,
    KEY_TEXT,
    KEY_ANSWER,
    KEY_MODEL,
    KEY_INPUTS,
    KEY_STATES,
    KEY_CONTROLLER,
    KEY_REQUIRE,
    KEY_GAMMA,
    KEY_BLOCKS,
    KEY_MAX_LOSS,
    KEY_PATTERN,
    KEY_METHOD,
    KEY_OBJECTIVE,
    KEY_ETA,
    KEY_XI,
    KEY_START,
    KEY_MAX_ITER,
    KEY_TOL,
    KEY_WARM_GAMMA,
    KEY_REFINE,
    KEY_POLISH,
    KEY_CERTIFY,
    KEY_PANEL,
    KEY_SWEEP,
    KEY_CLAIMS,
    KEY_COUNT,
} step_key;

extern const char *const step_keys[KEY_COUNT + 1];

typedef struct {
    lesson_document *document;
    const yaml_node_t *node, *values[KEY_COUNT];
    lesson_step *step;
    step_store *store;
} step_reader;

typedef enum { ZERO_OR_MORE, ABOVE_ZERO } number_range;

/* False, or NULL, comes with the document's error. */
const char *field_text(step_reader *self, step_key key);
/* Gives the error of a failed call the place of the key's value. */
bool field_succeeded(step_reader *self, step_key key, slq_code code);
/* A text that must be there. */
bool field_words(step_reader *self, step_key key, const char **words);

/* These leave what the step does not set. "auto" gives NaN, or a count of 0. */
bool field_number(step_reader *self, step_key key, number_range range, double *number);
bool field_count(step_reader *self, step_key key, number_range range, int *count);
bool field_choice(step_reader *self, step_key key, const char *const *words, int *index);
bool field_flag(step_reader *self, step_key key, bool *flag);

#endif
