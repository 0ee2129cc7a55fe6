#include "cost/bound/guarantee.h"

#include <math.h>
#include <stdlib.h>

#include "cost/bound/interior.h"

enum { MOST_UNKNOWNS = 4000 };
static const double tolerance = 1e-9;

/* The closed loops as a plant without inputs and with one state group. */
struct guarantee_solver {
    const lq_plant *open;
    lq_plant closed;
    int state_start[2], input_start[2];
    bool unread;
    lq_sdp task;
    interior *method;
    sdp_solution found;
    matrix weighted_gain;
    memory_pool pool;
};

bool guarantee_affordable(const lq_plant *plant)
{
    return plant->n * (plant->n + 1) / 2 <= MOST_UNKNOWNS;
}

guarantee_solver *guarantee_create(const lq_plant *plant)
{
    guarantee_solver *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    solver->open = plant;
    solver->closed = plant_clone(&solver->pool, plant);
    solver->state_start[1] = plant->n;
    solver->input_start[1] = plant->m;
    solver->closed.states = (grouping){1, solver->state_start};
    solver->closed.inputs = (grouping){1, solver->input_start};
    solver->task = (lq_sdp){.plant = &solver->closed, .pattern = {1, 1, &solver->unread}};
    solver->found = sdp_solution_new(&solver->pool, plant);
    solver->weighted_gain = matrix_new(&solver->pool, plant->m, plant->n);
    solver->method = solver->pool.failed ? NULL : interior_create(&solver->task);
    if (!solver->method) {
        guarantee_destroy(solver);
        return NULL;
    }
    return solver;
}

void guarantee_destroy(guarantee_solver *solver)
{
    if (!solver)
        return;
    interior_destroy(solver->method);
    pool_release(&solver->pool);
    free(solver);
}

/* Leaves R K - N' in weighted_gain. */
static void close_loops(const guarantee_solver *solver, matrix K)
{
    const lq_plant *open = solver->open, *closed = &solver->closed;
    for (int v = 0; v < open->vertices; v++) {
        matrix_copy(closed->A[v], open->A[v]);
        matrix_multiply(closed->A[v], -1.0, open->B[v], PLAIN, K, PLAIN, 1.0);
    }
    matrix_transpose(solver->weighted_gain, open->N);
    matrix_multiply(solver->weighted_gain, 1.0, open->R, PLAIN, K, PLAIN, -1.0);
    matrix_copy(closed->Q, open->Q);
    matrix_multiply(closed->Q, 1.0, K, TRANSPOSED, solver->weighted_gain, PLAIN, 1.0);
    matrix_multiply(closed->Q, -1.0, open->N, PLAIN, K, PLAIN, 1.0);
    matrix_symmetrise(closed->Q, 0.5);
}

outcome guarantee_solve(guarantee_solver *solver, matrix K, const stop_token *stop, double *cost,
                        matrix X, matrix gradient)
{
    close_loops(solver, K);
    const double weight = matrix_trace(solver->closed.Q);
    solver->task.typical_cost = weight > 0.0 ? weight : 1.0;
    const sdp_settings settings = {
        .tolerance = tolerance, .cutoff = HUGE_VAL, .threads = 1, .stop = stop};
    const outcome ending = interior_solve(solver->method, &settings, NULL, 1.0, &solver->found);
    if (ending != OUTCOME_SOLVED)
        return ending;
    *cost = solver->found.cost;
    matrix_copy(X, solver->found.at.X);
    if (gradient.data) {
        for (int v = 0; v < solver->open->vertices; v++)
            matrix_multiply(solver->weighted_gain, -1.0, solver->open->B[v], TRANSPOSED,
                            solver->found.Z[v], PLAIN, 1.0);
        matrix_multiply(gradient, 2.0, solver->weighted_gain, PLAIN, X, PLAIN, 0.0);
    }
    return OUTCOME_SOLVED;
}

static outcome solve_unstructured(const lq_sdp *task, const stop_token *stop, sdp_solution *found)
{
    interior *method = interior_create(task);
    if (!method)
        return OUTCOME_NO_MEMORY;
    const sdp_settings settings = {
        .tolerance = tolerance, .cutoff = HUGE_VAL, .threads = 1, .stop = stop};
    const outcome ending = interior_solve(method, &settings, NULL, 1.0, found);
    interior_destroy(method);
    return ending;
}

outcome guarantee_design(const lq_plant *plant, const stop_token *stop, matrix K, matrix X,
                         double *cost)
{
    const int state_start[] = {0, plant->n}, input_start[] = {0, plant->m};
    lq_plant whole = *plant;
    whole.states = (grouping){1, state_start};
    whole.inputs = (grouping){1, input_start};
    bool read = true;
    const lq_sdp task = {.plant = &whole,
                         .pattern = {1, 1, &read},
                         .typical_cost = matrix_trace(plant->Q) + matrix_trace(plant->R)};
    if (plant->n * plant->m > MOST_UNKNOWNS || !guarantee_affordable(plant))
        return OUTCOME_NOT_FOUND;

    memory_pool pool = {0};
    sdp_solution found = sdp_solution_new(&pool, plant);
    const outcome ending =
        pool.failed ? OUTCOME_NO_MEMORY : solve_unstructured(&task, stop, &found);
    if (ending == OUTCOME_SOLVED) {
        sdp_point_gain(&whole, found.at, X, K);
        matrix_copy(X, found.at.X);
        *cost = found.cost;
    }
    pool_release(&pool);
    return ending;
}
