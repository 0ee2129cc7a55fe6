/* The guarantee is the SDP of lq_sdp.h with one state group, P = 0, A_v - B_v K for A_v and M for
 * Q. */
#include "cost/bound/guarantee.h"

#include <math.h>
#include <stdlib.h>

#include "cost/bound/interior.h"
#include "cost/bound/polytope_loop.h"

static const struct {
    int most_unknowns;
    double tolerance;
} constants = {
    .most_unknowns = 4000, /* in X, and in an unstructured P */
    .tolerance = 1e-9,     /* tight, because a search takes differences of these costs */
};

struct guarantee_solver {
    polytope_loop loop;
    lq_plant closed;
    int group_starts[4];
    bool block_in_use;
    lq_sdp sdp;
    interior *interior_solver;
    sdp_solution solution;

    memory_pool pool;
};

/* The plant with one state group and one input group, which borrow `starts`. */
static lq_plant with_single_groups(lq_plant plant, int starts[4])
{
    starts[0] = starts[2] = 0;
    starts[1] = plant.n;
    starts[3] = plant.m;
    plant.measurements = (grouping){1, starts};
    plant.inputs = (grouping){1, starts + 2};
    return plant;
}

static sdp_settings settings_for(const stop_token *stop)
{
    return (sdp_settings){
        .tolerance = constants.tolerance, .cutoff = HUGE_VAL, .threads = 1, .stop = stop};
}

bool guarantee_affordable(const lq_plant *plant)
{
    return plant->n * (plant->n + 1) / 2 <= constants.most_unknowns;
}

guarantee_solver *guarantee_create(const lq_plant *plant)
{
    guarantee_solver *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    solver->loop = polytope_loop_new(&solver->pool, plant);
    const lq_plant closed = {.n = plant->n,
                             .m = plant->m,
                             .vertices = plant->vertices,
                             .A = solver->loop.F,
                             .B = plant->B,
                             .V = plant->V,
                             .Q = solver->loop.M,
                             .R = matrix_new(&solver->pool, plant->m, plant->m),
                             .N = plant->N,
                             .step = plant->step};
    solver->closed = with_single_groups(closed, solver->group_starts);
    if (closed.R.data)
        matrix_set_identity(closed.R, 1.0);
    solver->sdp = (lq_sdp){.plant = &solver->closed,
                           .pattern = {1, 1, &solver->block_in_use},
                           .noise = solver->loop.V};
    solver->solution = sdp_solution_new(&solver->pool, &solver->closed);
    solver->interior_solver = solver->pool.failed ? NULL : interior_create(&solver->sdp);
    if (!solver->interior_solver) {
        guarantee_destroy(solver);
        return NULL;
    }
    return solver;
}

void guarantee_destroy(guarantee_solver *solver)
{
    if (!solver)
        return;
    interior_destroy(solver->interior_solver);
    pool_release(&solver->pool);
    free(solver);
}

outcome guarantee_solve(guarantee_solver *solver, matrix K, const stop_token *stop, double *cost,
                        matrix X, matrix gradient)
{
    polytope_loop_close(&solver->loop, K);
    const double weight = matrix_trace(solver->closed.Q);
    solver->sdp.typical_cost = weight > 0.0 ? weight : 1.0;
    const sdp_settings settings = settings_for(stop);
    const outcome ending =
        interior_solve(solver->interior_solver, &settings, NULL, 1.0, &solver->solution);
    if (ending != OUTCOME_SOLVED)
        return ending;
    *cost = solver->solution.cost + solver->loop.direct_cost;
    matrix_copy(X, solver->solution.at.X);
    if (gradient.data) {
        polytope_loop_begin_gradient(&solver->loop);
        for (int v = 0; v < solver->closed.vertices; v++)
            polytope_loop_add_multiplier(&solver->loop, v, solver->solution.Z[v]);
        polytope_loop_gradient(&solver->loop, X, gradient);
    }
    return OUTCOME_SOLVED;
}

outcome guarantee_design(const lq_plant *plant, const stop_token *stop, matrix K, matrix X,
                         double *cost)
{
    if (plant->n * plant->m > constants.most_unknowns || !guarantee_affordable(plant))
        return OUTCOME_NOT_FOUND;
    int starts[4];
    bool block_in_use = true;
    const lq_plant whole = with_single_groups(*plant, starts);
    const lq_sdp sdp = {.plant = &whole,
                        .pattern = {1, 1, &block_in_use},
                        .typical_cost = matrix_trace(plant->Q) + matrix_trace(plant->R)};
    const sdp_settings settings = settings_for(stop);
    memory_pool pool = {0};
    sdp_solution solution = sdp_solution_new(&pool, plant);
    const outcome ending = pool.failed ? OUTCOME_NO_MEMORY
                                       : interior_solve_once(&sdp, &settings, NULL, 1.0, &solution);
    if (ending == OUTCOME_SOLVED) {
        sdp_point_gain(&whole, solution.at, X, K);
        matrix_copy(X, solution.at.X);
        *cost = solution.cost;
    }
    pool_release(&pool);
    return ending;
}
