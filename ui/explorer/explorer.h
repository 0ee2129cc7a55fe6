/* The full-screen explorer. */
#ifndef SLQ_EXPLORER_EXPLORER_H
#define SLQ_EXPLORER_EXPLORER_H

#include "sparselq.h"

typedef struct {
    const char *model;  /* as for slq_model_load; NULL opens the picker */
    const char *design; /* an exported design or sweep to reopen beside the model, or NULL */
    const char *input_sizes, *state_sizes; /* replace the model's partition, or NULL */
    const char *pattern;                   /* as for slq_pattern_parse, or NULL */
    slq_options options;
    bool lessons;       /* open `lesson`, or the list of lessons where that is NULL */
    const char *lesson; /* a bundled lesson's name, or a path */
    bool mouse;
} explorer_request;

/* Returns the exit status. Where the explorer cannot start, that is 2 and the error says why. */
int explorer_run(const explorer_request *request, slq_error *error);

#endif
