/* Solvers, and a whole run in one call. */
#include <stdlib.h>

#include "base/error.h"
#include "design/run.h"

slq_code slq_solver_create(const slq_model *model, slq_solver **solver, slq_error *error)
{
    *solver = calloc(1, sizeof **solver);
    if (!*solver)
        return error_no_memory(error);
    const slq_code code = slq_model_copy(model, &(*solver)->model, error);
    if (code != SLQ_OK) {
        slq_solver_destroy(*solver);
        *solver = NULL;
    }
    return code;
}

slq_code solver_prepare(slq_solver *solver, const stop_token *stop, slq_error *error)
{
    slq_notes_destroy(solver->warnings);
    solver->warnings = NULL;
    slq_code code = problem_create(solver->model, stop, &solver->problem, &solver->warnings, error);
    if (code != SLQ_OK)
        return code;
    code = lqr_reference_init(&solver->lqr, solver->model, solver->problem->model_lqr_gain, stop,
                              error);
    if (code != SLQ_OK) {
        lqr_reference_release(&solver->lqr);
        solver->lqr = (lqr_reference){0};
        problem_destroy(solver->problem);
        solver->problem = NULL;
    }
    return code;
}

void slq_solver_destroy(slq_solver *solver)
{
    if (!solver)
        return;
    slq_solver_destroy(solver->lower_order);
    archive_clear(&solver->known_bounds);
    archive_clear(&solver->known_costs);
    archive_clear(&solver->curve);
    relaxation_destroy(solver->relaxation);
    lqr_reference_release(&solver->lqr);
    problem_destroy(solver->problem);
    slq_notes_destroy(solver->warnings);
    slq_model_destroy(solver->model);
    free(solver);
}

slq_code slq_solve(const slq_model *model, const slq_options *options, slq_design **design,
                   slq_error *error)
{
    slq_solver *solver = NULL;
    slq_run *run = NULL;
    *design = NULL;
    slq_code code = slq_solver_create(model, &solver, error);
    if (code == SLQ_OK)
        code = slq_run_create(solver, options, &run, error);
    for (slq_outcome state = SLQ_RUNNING; code == SLQ_OK && state == SLQ_RUNNING;)
        code = slq_run_step(run, &state, error);
    if (code == SLQ_OK)
        code = slq_run_design(run, design, error);
    slq_run_destroy(run);
    slq_solver_destroy(solver);
    return code;
}
