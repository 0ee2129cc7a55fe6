/* Limited-memory BFGS on top of the preconditioner. Its line search brackets the weak Wolfe
 * conditions, with which, as Lewis and Overton found, BFGS copes with the kinks of a maximum. */
#include <math.h>

#include "cost/h2/h2_steps.h"

static const struct {
    double sufficient_decrease, curvature; /* Wolfe's two shares of the slope */
    int most_tries;                        /* in one line search */
    double least_tolerance; /* a guarantee is the result of an iteration, and no more accurate */
    double sum_tolerance;   /* the same for one plant's cost by doubling */
    int slow_steps;         /* in a row end the descent: at a kink the gradient never vanishes */
    double kink_share;      /* a failed step that predicted less of the value is at a kink */
    double optimism;        /* what is left may be this many times the predicted decrease */
} constants = {1e-4, 0.9, 14, 1e-7, 1e-9, 2, 1e-3, 10.0};

/* The two-loop recursion. The pairs are scaled so that s'y = 1. */
void bfgs_apply_inverse(const h2_solver *solver, matrix step)
{
    const int newest = solver->bfgs_pairs - 1;
    const int oldest = newest >= BFGS_MEMORY ? newest - BFGS_MEMORY + 1 : 0;
    double alpha[BFGS_MEMORY];
    for (int age = newest; age >= oldest; age--) {
        const int k = age % BFGS_MEMORY;
        alpha[k] = matrix_dot(solver->bfgs_s[k], step);
        matrix_add(step, -alpha[k], solver->bfgs_y[k]);
    }
    preconditioner_solve(&solver->preconditioner, step);
    for (int age = oldest; age <= newest; age++) {
        const int k = age % BFGS_MEMORY;
        matrix_add(step, alpha[k] - matrix_dot(solver->bfgs_y[k], step), solver->bfgs_s[k]);
    }
}

static void keep_pair(h2_solver *solver)
{
    const matrix s = solver->direction, y = solver->product;
    matrix_combine(s, 1.0, solver->trial.K, -1.0, solver->at.K);
    matrix_combine(y, 1.0, solver->trial.gradient, -1.0, solver->at.gradient);
    plant_mask(solver->plant, solver->pattern, y);
    bfgs_add_pair(solver, s, y);
}

void bfgs_add_pair(h2_solver *solver, matrix s, matrix y)
{
    const double curvature = matrix_dot(s, y);
    if (!(curvature > 1e-10 * matrix_norm(s) * matrix_norm(y)))
        return;
    const int k = solver->bfgs_pairs++ % BFGS_MEMORY;
    matrix_combine(solver->bfgs_s[k], 1.0 / sqrt(curvature), s, 0.0, s);
    matrix_combine(solver->bfgs_y[k], 1.0 / sqrt(curvature), y, 0.0, y);
}

/* Leaves a lower point in `trial`, or returns false. */
static bool search_line(h2_solver *solver, double slope, double negligible)
{
    const double value = solver->at.value;
    double low = 0.0, high = INFINITY, length = fmin(1.0, value / -slope);
    for (int k = 0; k < constants.most_tries && -slope * length > negligible; k++) {
        if (stop_requested(solver->stop))
            return false;
        const double excess = h2_solver_try(solver, length) - value - length * slope;
        if (!(solver->trial.value < value + constants.sufficient_decrease * length * slope))
            high = length;
        else if (matrix_dot(solver->trial.gradient, solver->step) < constants.curvature * slope)
            low = length;
        else
            return true;
        if (low == 0.0) /* the least of the parabola through what is known */
            length *= fmax(0.15, fmin(0.5, -0.5 * slope * length / excess));
        else
            length = isfinite(high) ? 0.5 * (low + high) : 3.0 * low;
    }
    return low > 0.0 && h2_solver_try(solver, low) < value;
}

outcome quasi_newton_step(h2_solver *solver, double negligible, double cutoff)
{
    const double value = solver->at.value;
    const bool is_polytope = solver->plant->vertices > 1;
    negligible = fmax(negligible,
                      value * (is_polytope ? constants.least_tolerance : constants.sum_tolerance));
    matrix_combine(solver->step, -1.0, solver->at.gradient, 0.0, solver->at.gradient);
    plant_mask(solver->plant, solver->pattern, solver->step);
    bfgs_apply_inverse(solver, solver->step);
    const double slope = matrix_dot(solver->at.gradient, solver->step);
    solver->predicted_decrease = -0.5 * slope;
    if (!(solver->predicted_decrease > negligible))
        return OUTCOME_SOLVED;
    if (value - constants.optimism * solver->predicted_decrease > cutoff)
        return OUTCOME_CUT_OFF;
    if (!search_line(solver, slope, negligible))
        return solver->predicted_decrease <= constants.kink_share * value ? OUTCOME_SOLVED
                                                                          : OUTCOME_STALLED;
    keep_pair(solver);
    h2_solver_accept(solver);
    solver->slow_steps = value - solver->at.value <= negligible ? solver->slow_steps + 1 : 0;
    return solver->slow_steps >= constants.slow_steps ? OUTCOME_SOLVED : OUTCOME_RUNNING;
}
