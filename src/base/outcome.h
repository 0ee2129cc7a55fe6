/* How a solver's step or whole solve ended. */
#ifndef SLQ_OUTCOME_H
#define SLQ_OUTCOME_H

typedef enum {
    OUTCOME_RUNNING,
    OUTCOME_SOLVED,
    OUTCOME_STALLED,
    OUTCOME_DIVERGED,
    OUTCOME_ITERATION_LIMIT,
    OUTCOME_INFEASIBLE, /* with a certificate */
    OUTCOME_NOT_FOUND,  /* without one */
    OUTCOME_CUT_OFF,    /* shown to be no better than a given value */
    OUTCOME_ESTIMATED,  /* the same, but with a rough value and prices */
    OUTCOME_STOPPED,    /* by the stop token */
    OUTCOME_NO_MEMORY,
} outcome;

#endif
