#include <math.h>

#include "cost/h2/h2_steps.h"

outcome h2_solver_run(h2_solver *solver, const stopping_criteria *until)
{
    for (int step = 0; step < until->most_steps; step++) {
        if (until->work_limit > 0.0 && solver->work > until->work_limit)
            break;
        const double negligible = until->tolerance * solver->at.value + until->negligible;
        const double cutoff = until->cutoff + (solver->at.value - solver->at.cost);
        h2_solver_precondition(solver);
        solver->steps++;
        const outcome ending = h2_solver_unless_interrupted(
            solver, solver->plant->vertices > 1 ? quasi_newton_step(solver, negligible, cutoff)
                                                : newton_step(solver, negligible, cutoff));
        if (ending != OUTCOME_RUNNING)
            return ending;
    }
    return OUTCOME_ITERATION_LIMIT;
}
