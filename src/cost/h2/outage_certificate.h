/* The proof that links may fail and return at any rate: one Lyapunov matrix for the whole loop and
 * for the loop with each single link lost, at every vertex. */
#ifndef SLQ_OUTAGE_CERTIFICATE_H
#define SLQ_OUTAGE_CERTIFICATE_H

#include "base/outcome.h"
#include "cost/candidate.h"

/* Fills X, in balanced units, where the outcome is OUTCOME_SOLVED. A design without links needs
 * none, and one whose program would take long gets none. */
outcome outage_certificate_find(const lq_problem *problem, const candidate *design,
                                const stop_token *stop, matrix X);

#endif
