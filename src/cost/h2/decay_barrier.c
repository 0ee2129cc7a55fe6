#include "cost/h2/decay_barrier.h"

#include <math.h>

static const struct {
    double stalled; /* SQP's model still promised this share of the cost */
    double slack;   /* a decay this far above the rate is not what stalled it */
    /* Of the barrier, in units of the cost. The last is tied to the tolerance of the caller. */
    double first_weight, weight_factor, least_weight, weight_over_tolerance;
    double tolerance; /* of each descent, over its weight */
    double kept_gap;  /* the share of its distance to the slowest pole that the barrier keeps */
    /* A smaller move of the barrier, as a share of the way that is left, ends the approach. One
     * trial among a search's many gives up sooner than one that has no rival. */
    double least_move, least_move_with_rival;
    int most_moves;
} constants = {1e-3, 1e-2, 1.0, 0.1, 5e-5, 50.0, 1e-4, 0.3, 2e-3, 0.1, 40};

/* False where the work must end. */
static bool descend(sqp_solver *sqp, stopping_criteria until, double weight)
{
    outcome ending = OUTCOME_RUNNING;
    sqp->barrier_weight = weight;
    until.tolerance = constants.tolerance * weight;
    until.cutoff = INFINITY;
    if (isfinite(sqp_violation(sqp)))
        sqp_run(sqp, &until, &ending);
    return ending != OUTCOME_RUNNING && !is_interruption(ending);
}

/* Moves the barrier up behind the slowest pole, until it stands at the rate. */
static bool approach(sqp_solver *sqp, const stopping_criteria *until, double rate)
{
    double *barrier_rate = &sqp->evaluator.barrier_rate, decay = sqp->at.decay;
    const double least_move =
        isfinite(until->cutoff) ? constants.least_move_with_rival : constants.least_move;
    *barrier_rate = 0.0;
    for (int k = 0; k < constants.most_moves && *barrier_rate < rate; k++) {
        const double next = fmin(rate, decay - constants.kept_gap * (decay - *barrier_rate));
        if (k > 0 && next - *barrier_rate < least_move * (rate - *barrier_rate))
            return false;
        *barrier_rate = next;
        if (!descend(sqp, *until, constants.first_weight))
            return false;
        decay = sqp->at.decay;
    }
    return *barrier_rate == rate;
}

/* The other requirements stay constraints of SQP meanwhile. */
static void follow_central_path(sqp_solver *sqp, const lq_plant *padded,
                                const stopping_criteria *until)
{
    constraint_evaluator *evaluator = &sqp->evaluator;
    const double rate = evaluator->require.min_decay;
    const double least =
        fmax(constants.least_weight, constants.weight_over_tolerance * until->tolerance);
    evaluator->require.min_decay = NAN;
    evaluator->barrier_plant = padded;
    double weight = constants.first_weight;
    bool going = approach(sqp, until, rate);
    while (going && (weight *= constants.weight_factor) > least)
        going = descend(sqp, *until, weight);
    evaluator->require.min_decay = rate;
    evaluator->barrier_plant = NULL;
    sqp->barrier_weight = 0.0;
}

double decay_barrier_run(sqp_solver *sqp, const lq_plant *padded, matrix kept,
                         const stopping_criteria *until, double violation, outcome *ending)
{
    h2_solver *solver = sqp->solver;
    const double rate = sqp->evaluator.require.min_decay, cost = solver->at.cost;
    const bool stalled = violation > 0.0 || sqp->promised > constants.stalled;
    if (!(rate > 0.0) || !stalled || is_interruption(*ending) || *ending == OUTCOME_CUT_OFF ||
        !isfinite(sqp_violation(sqp)) || sqp->at.decay > (1.0 + constants.slack) * rate)
        return violation;
    matrix_copy(kept, solver->at.K);
    follow_central_path(sqp, padded, until);
    outcome own_ending = OUTCOME_RUNNING;
    const double own =
        isfinite(sqp_violation(sqp)) ? sqp_run(sqp, until, &own_ending) : (double)INFINITY;
    if (own < violation || (own == 0.0 && solver->at.cost < cost)) {
        *ending = own_ending;
        return own;
    }
    h2_solver_start(solver, solver->pattern, kept);
    *ending = h2_solver_unless_interrupted(solver, *ending);
    return violation;
}
