/* Limited-memory BFGS on top of the metric. Its line search brackets the weak Wolfe conditions,
 * with which, as Lewis and Overton found, BFGS copes with the kinks of a maximum. */
#include <math.h>

#include "search/h2/tuner.h"

enum { MOST_TRIES = 14, SLOW_STEPS = 2 };
static const double sufficient_decrease = 1e-4, flattening = 0.9;
/* The guarantee is itself the result of an iteration, and is no more accurate than this. */
static const double least_tolerance = 1e-7;
static const double optimism = 10.0;

static void plan_step(const tuner *descent)
{
    const matrix step = descent->step;
    const int newest = descent->remembered - 1;
    const int oldest = newest >= TUNER_HISTORY ? newest - TUNER_HISTORY + 1 : 0;
    double weights[TUNER_HISTORY];
    matrix_copy(step, descent->at.gradient);
    plant_mask(descent->plant, descent->pattern, step);
    for (int age = newest; age >= oldest; age--) {
        const int k = age % TUNER_HISTORY;
        weights[k] = matrix_dot(descent->moves[k], step);
        matrix_add(step, -weights[k], descent->turns[k]);
    }
    metric_solve(&descent->scale, step);
    for (int age = oldest; age <= newest; age++) {
        const int k = age % TUNER_HISTORY;
        matrix_add(step, weights[k] - matrix_dot(descent->turns[k], step), descent->moves[k]);
    }
    matrix_scale(step, -1.0);
}

/* Keeps the move to the trial point and the gradient's turn, scaled to a product of one. */
static void remember(tuner *descent)
{
    const matrix move = descent->search, turn = descent->product;
    matrix_combine(move, 1.0, descent->trial.K, -1.0, descent->at.K);
    matrix_combine(turn, 1.0, descent->trial.gradient, -1.0, descent->at.gradient);
    plant_mask(descent->plant, descent->pattern, turn);
    const double curvature = matrix_dot(move, turn);
    if (!(curvature > 1e-10 * matrix_norm(move) * matrix_norm(turn)))
        return;
    const int k = descent->remembered++ % TUNER_HISTORY;
    matrix_combine(descent->moves[k], 1.0 / sqrt(curvature), move, 0.0, move);
    matrix_combine(descent->turns[k], 1.0 / sqrt(curvature), turn, 0.0, turn);
}

/* Leaves a lower point in `trial`, or returns false. */
static bool search_line(tuner *descent, double slope, double negligible)
{
    const double value = descent->at.value;
    double low = 0.0, high = INFINITY, length = fmin(1.0, value / -slope);
    for (int k = 0; k < MOST_TRIES && -slope * length > negligible; k++) {
        if (stop_requested(descent->stop))
            return false;
        const double excess = tuner_try(descent, length) - value - length * slope;
        if (!(descent->trial.value < value + sufficient_decrease * length * slope))
            high = length;
        else if (matrix_dot(descent->trial.gradient, descent->step) < flattening * slope)
            low = length;
        else
            return true;
        if (low == 0.0) /* the least of the parabola through what is known */
            length *= fmax(0.15, fmin(0.5, -0.5 * slope * length / excess));
        else
            length = isfinite(high) ? 0.5 * (low + high) : 3.0 * low;
    }
    return low > 0.0 && tuner_try(descent, low) < value;
}

outcome quasi_newton_step(tuner *descent, const tuning *until)
{
    const double value = descent->at.value;
    const double negligible = fmax(until->tolerance, least_tolerance) * value;
    plan_step(descent);
    const double slope = matrix_dot(descent->at.gradient, descent->step);
    descent->promise = -0.5 * slope;
    if (!(descent->promise > negligible))
        return OUTCOME_SOLVED;
    if (value - optimism * descent->promise > until->cutoff)
        return OUTCOME_CUT_OFF;
    /* At a kink the gradient never vanishes: the end shows as a lack of progress. */
    if (!search_line(descent, slope, negligible))
        return descent->promise <= 1e-3 * value ? OUTCOME_SOLVED : OUTCOME_STALLED;
    remember(descent);
    tuner_accept(descent);
    descent->slow_steps = value - descent->at.value <= negligible ? descent->slow_steps + 1 : 0;
    return descent->slow_steps >= SLOW_STEPS ? OUTCOME_SOLVED : OUTCOME_RUNNING;
}
