/* The full-screen explorer. */
#ifndef SLQ_EXPLORER_EXPLORER_H
#define SLQ_EXPLORER_EXPLORER_H

#include "session/files.h"

typedef struct {
    open_request open; /* without a model, the picker opens */
    slq_options options;
    bool lessons;       /* open `lesson`, or the list of lessons where that is NULL */
    const char *lesson; /* a bundled lesson's name, or a path */
    bool mouse;
} explorer_request;

/* Returns the exit status. Where the explorer cannot start, that is 2 and the error says why. */
int explorer_run(const explorer_request *request, slq_error *error);

#endif
