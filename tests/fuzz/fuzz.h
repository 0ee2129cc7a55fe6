/* What every harness shares. libFuzzer calls one with new inputs, and replay.c with saved ones. */
#ifndef SLQ_FUZZ_H
#define SLQ_FUZZ_H

#include "io/matrix/grid.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

/* Aborts, which both callers count as a finding. */
static inline void require(bool holds, const char *claim)
{
    if (holds)
        return;
    fprintf(stderr, "this does not hold: %s\n", claim);
    abort();
}

/* A refusal has a cause and advice, and is about the input. */
void require_clear_refusal(slq_code code, const slq_error *error);
/* For the readers of one matrix: checks what they gave, and finishes the reader. */
void finish_matrix(reader *in, const written_matrix *result);
/* A path from which these bytes can be read, until the next call. */
const char *file_with(const void *bytes, size_t length);

#endif
