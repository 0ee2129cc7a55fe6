/* A common Lyapunov matrix of the loops F_k is the guarantee of a plant with the F_k as vertices,
 * no input, and V = I. Any such X is at least each loop's Gramian, so the SDP is solved in the
 * coordinates in which their mean is I, for the least trace there. */
#include <assert.h>
#include <math.h>

#include "analysis/closed_loop.h"
#include "cost/bound/block_scaling.h"
#include "cost/bound/guarantee.h"

static lq_plant plant_of_loops(memory_pool *pool, const matrix *loops, int count, double step)
{
    static const int one_input[] = {0, 1};
    const int n = loops[0].rows;
    int *all_states = POOL_ARRAY(pool, int, 2);
    const lq_plant plant = {.n = n,
                            .m = 1,
                            .vertices = count,
                            .A = POOL_ARRAY(pool, matrix, count),
                            .B = POOL_ARRAY(pool, matrix, count),
                            .V = matrix_new(pool, n, n),
                            .Q = matrix_new(pool, n, n),
                            .R = matrix_new(pool, 1, 1),
                            .N = matrix_new(pool, n, 1),
                            .inputs = {1, one_input},
                            .measurements = {1, all_states},
                            .step = step};
    if (pool->failed)
        return plant;
    all_states[1] = n;
    matrix_set_identity(plant.V, 1.0);
    matrix_set_identity(plant.Q, 1.0);
    matrix_set_identity(plant.R, 1.0);
    for (int k = 0; k < count; k++) {
        assert(loops[k].rows == n && loops[k].cols == n);
        plant.A[k] = loops[k];
        plant.B[k] = plant.N; /* zeros */
    }
    return plant;
}

/* False where a loop is not stable. */
static bool mean_gramian(closed_loop *loop, matrix mean)
{
    matrix_fill(mean, 0.0);
    for (loop->vertex = 0; loop->vertex < loop->plant->vertices; loop->vertex++) {
        if (!isfinite(closed_loop_cost(loop, (matrix){0})))
            return false;
        matrix_add(mean, 1.0 / loop->plant->vertices, loop->L);
    }
    return true;
}

static outcome solve(memory_pool *pool, const lq_plant *plant, const stop_token *stop, matrix X)
{
    const int order = lyapunov_operator_order(plant);
    const block_scaling scaling = block_scaling_new(pool, plant);
    const matrix zero_gain = matrix_new(pool, 1, plant->n),
                 scratch = matrix_new(pool, order, order);
    closed_loop loop = closed_loop_new(pool, plant);
    if (pool->failed)
        return OUTCOME_NO_MEMORY;
    if (!mean_gramian(&loop, X))
        return OUTCOME_INFEASIBLE;
    block_scaling_fit(&scaling, X);
    matrix_set_identity(scaling.plant.Q, 1.0);

    guarantee_solver *solver = guarantee_create(&scaling.plant);
    double trace = 0.0;
    const outcome ending = solver ? guarantee_solve(solver, zero_gain, stop, &trace, X, (matrix){0})
                                  : OUTCOME_NO_MEMORY;
    guarantee_destroy(solver);
    if (ending != OUTCOME_SOLVED)
        return ending == OUTCOME_STALLED ? OUTCOME_NOT_FOUND : ending;
    /* The optimum is on the boundary; twice it leaves a further I for round-off. */
    block_scaling_covariance_to_base(&scaling, X);
    matrix_scale(X, 2.0);
    const lq_sdp sdp = {.plant = plant};
    return sdp_is_feasible(&sdp, (sdp_point){X, zero_gain}, 0.0, NULL, scratch) ? OUTCOME_SOLVED
                                                                                : OUTCOME_NOT_FOUND;
}

outcome guarantee_common_lyapunov(const matrix *loops, int count, double step,
                                  const stop_token *stop, matrix X)
{
    assert(count > 0);
    memory_pool pool = {0};
    const lq_plant plant = plant_of_loops(&pool, loops, count, step);
    outcome ending = OUTCOME_NO_MEMORY;
    if (!pool.failed)
        ending = guarantee_affordable(&plant) ? solve(&pool, &plant, stop, X) : OUTCOME_NOT_FOUND;
    pool_release(&pool);
    return ending;
}
