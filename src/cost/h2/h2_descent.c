#include <math.h>

#include "cost/h2/h2_steps.h"

/* This many quasi-Newton steps by doubling cost about two Newton steps, which then take over. */
enum { MOST_SUMMED_STEPS = 12 };

static outcome take_step(h2_solver *solver, double negligible, double cutoff)
{
    const bool one_plant = solver->plant->vertices == 1;
    if (one_plant && solver->loop.series_tolerance > 0.0 &&
        (!solver->loop.summed || solver->bfgs_pairs >= MOST_SUMMED_STEPS) &&
        !h2_solver_stop_summing(solver))
        return OUTCOME_STALLED;
    h2_solver_precondition(solver);
    return one_plant && solver->loop.series_tolerance == 0.0
               ? newton_step(solver, negligible, cutoff)
               : quasi_newton_step(solver, negligible, cutoff);
}

outcome h2_solver_run(h2_solver *solver, const stopping_criteria *until)
{
    for (int step = 0; step < until->most_steps; step++) {
        const bool was_summing = solver->loop.series_tolerance > 0.0;
        if (until->work_limit > 0.0 && solver->work > until->work_limit)
            break;
        const double negligible = until->tolerance * solver->at.value + until->negligible;
        const double cutoff = until->cutoff + (solver->at.value - solver->at.cost);
        solver->steps++;
        const outcome ending =
            h2_solver_unless_interrupted(solver, take_step(solver, negligible, cutoff));
        if (ending != OUTCOME_RUNNING)
            return ending;
        /* Newton's method gets all its steps. */
        if (was_summing && solver->loop.series_tolerance == 0.0)
            step = 0;
    }
    return OUTCOME_ITERATION_LIMIT;
}
