/* How much memory is left, and OpenBLAS's share of it.
 *
 * OpenBLAS maps a large buffer for each thread that calls it, keeps it, and retries for ever where
 * that fails. So under a cap on the address space, the buffers are claimed before any work. */
#ifndef SLQ_AVAILABLE_MEMORY_H
#define SLQ_AVAILABLE_MEMORY_H

#include "sparselq.h"

/* The bytes that the machine, the control group and the process's caps leave for new work. */
double available_memory(void);
/* Claims the first buffer. Whatever leads to a first call of BLAS or LAPACK calls this before. */
slq_code blas_claim_buffer(slq_error *error);
/* How many of the wanted threads fit, at least one, where each needs this many bytes besides. */
int blas_claim_threads(int wanted, double bytes_each);

#endif
