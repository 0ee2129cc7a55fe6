/* The largest model that is accepted. share/doc/formats.md states these. */
#ifndef SLQ_SIZE_LIMITS_H
#define SLQ_SIZE_LIMITS_H

enum {
    MAX_STATES = 2000,
    MAX_INPUTS = 2000,
    MAX_SIGNALS = MAX_STATES + MAX_INPUTS, /* columns of B1, rows of C and D */
    MAX_DELAY = MAX_STATES,                /* each sample of it takes a state at the least */
    MAX_VERTICES = 1024,
    MAX_NUMBERS = 1 << 27, /* in A and B2 over all vertices */
    MAX_LIST_ITEMS = MAX_SIGNALS * MAX_STATES,
    MAX_KEYS = 4096, /* of one mapping */
    MAX_DEPTH = 16,
    MAX_ALIASED = 1 << 27, /* values that aliases stand for */
    MAX_NAME_BYTES = 1024,
    MAX_FILE_BYTES = 256 << 20,
};

#endif
