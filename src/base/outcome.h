/* How a solver's step or whole solve ended. */
#ifndef SLQ_OUTCOME_H
#define SLQ_OUTCOME_H

#include <stdbool.h>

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

/* Whether an outcome ends the whole run, whatever the solver was doing. */
static inline bool is_interruption(outcome ending)
{
    return ending == OUTCOME_STOPPED || ending == OUTCOME_NO_MEMORY;
}

#endif
