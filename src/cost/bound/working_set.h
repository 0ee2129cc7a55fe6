/* Column generation for a pattern with many unknowns: solve DFT-LQ on a working set of its blocks,
 * which starts from LQR's strongest and grows by the reduced costs, until
 *
 *     shortfall = (sum of the reduced costs of the blocks left out) / bound <= tolerance.
 *
 * A round is: choose, solve DFT-LQ with reduced costs on result->pattern, judge. */
#ifndef SLQ_WORKING_SET_H
#define SLQ_WORKING_SET_H

#include "cost/bound/dft_lq.h"

typedef struct {
    const lq_problem *problem;
    slq_pattern within; /* borrowed */
    double tolerance;
    int most_rounds; /* exceeded only while the set has no solution */
    int rounds;      /* starts at 0 */
} working_set;

/* Sets result->pattern for the next round, from the last round's result. The first round gets all
 * of `within` where that is quicker. False where memory ran out. */
bool working_set_choose(const working_set *set, dft_lq_result *result);
/* OUTCOME_RUNNING where another round is needed; otherwise result->ending, which it corrects to
 * hold for all of `within`. */
outcome working_set_judge(working_set *set, dft_lq_result *result);

#endif
