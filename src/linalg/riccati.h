/* The stabilising solution of A'S + S A - S B B'S + Q = 0, and in discrete time that of
 * A'S A - S - A'S B K + Q = 0, with K = (I + B'S B)^-1 B'S A. */
#ifndef SLQ_RICCATI_H
#define SLQ_RICCATI_H

#include "base/stop_token.h"
#include "linalg/matrix.h"

typedef enum {
    RICCATI_SOLVED,
    RICCATI_NOT_STABILISED, /* no stabilising gain was found at all */
    RICCATI_INACCURATE,     /* there is one, but the optimum is on the edge of stability */
    RICCATI_STOPPED,
    RICCATI_NO_MEMORY,
} riccati_outcome;

/* Scale the states well first. Solved means that the residual is small and A - B B'S stable. */
riccati_outcome riccati_solve(matrix S, matrix A, matrix B, matrix Q, const stop_token *stop);

/* The same in discrete time, with the gain K. A may be singular. */
riccati_outcome discrete_riccati_solve(matrix S, matrix K, matrix A, matrix B, matrix Q,
                                       const stop_token *stop);

#endif
