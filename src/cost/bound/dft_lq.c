#include "cost/bound/dft_lq.h"

#include <math.h>

#include "analysis/closed_loop.h"
#include "base/pattern.h"
#include "cost/bound/interior.h"
#include "linalg/symmetric.h"

static const struct {
    double tolerance, start_distance, cost_slack, inequality_slack;
} constants = {
    .tolerance = 5e-8,        /* of the interior-point method */
    .start_distance = 0.3,    /* how far a nearby pattern's optimum is moved into the interior */
    .cost_slack = 2e-7,       /* accept true cost <= (1 + this) * bound, for round-off */
    .inequality_slack = 1e-8, /* accept inequality <= this * row scales, where V is singular */
};

dft_lq_request dft_lq_request_for(slq_pattern pattern)
{
    return (dft_lq_request){.pattern = pattern,
                            .cutoff = HUGE_VAL,
                            .rough_above = HUGE_VAL,
                            .wants_reduced_costs = true};
}

dft_lq_result dft_lq_result_new(memory_pool *pool, const lq_problem *problem)
{
    const slq_pattern shape = problem->allowed;
    return (dft_lq_result){.pattern = pattern_new(pool, shape.rows, shape.cols),
                           .ending = OUTCOME_NOT_FOUND,
                           .bound = HUGE_VAL,
                           .optimum = sdp_solution_new(pool, &problem->balanced),
                           .reduced_costs = matrix_new(pool, shape.rows, shape.cols)};
}

void dft_lq_result_copy(dft_lq_result *target, const dft_lq_result *source, int vertices)
{
    pattern_copy(target->pattern, source->pattern);
    target->ending = source->ending;
    target->bound = source->bound;
    target->lower_bound = source->lower_bound;
    target->shortfall = source->shortfall;
    target->h2_cost = source->h2_cost;
    sdp_solution_copy(&target->optimum, &source->optimum, vertices);
    matrix_copy(target->reduced_costs, source->reduced_costs);
}

typedef struct {
    const lq_sdp *sdp;
    matrix scratch, K;
    double *row_scales;
    closed_loop loop;
} bound_verifier;

static bool inequality_holds(const bound_verifier *verifier, sdp_point at, double slack)
{
    return sdp_is_feasible(verifier->sdp, at, slack, verifier->row_scales, verifier->scratch);
}

/* Scaling X and P by 1 + e keeps the gain and lowers the inequality by about e V. */
static bool make_feasible(const bound_verifier *verifier, sdp_solution *solution)
{
    if (inequality_holds(verifier, solution->at, 0.0))
        return true;
    double applied = 1.0;
    for (int digits = 9; digits >= 5; digits--) {
        const double factor = (1.0 + pow(10.0, -digits)) / applied;
        sdp_point_scale(solution->at, factor);
        applied *= factor;
        if (inequality_holds(verifier, solution->at, 0.0)) {
            solution->cost *= applied;
            return true;
        }
    }
    sdp_point_scale(solution->at, 1.0 / applied);
    return inequality_holds(verifier, solution->at, constants.inequality_slack);
}

/* With a singular V the inequality does not prove stability, and where it has no interior a tiny
 * violation can buy a much lower value. The true cost shows both. */
static bool is_real_bound(bound_verifier *verifier, dft_lq_result *result)
{
    const lq_plant *plant = verifier->sdp->plant;
    sdp_row_scales(verifier->sdp, verifier->row_scales);
    if (!make_feasible(verifier, &result->optimum) ||
        !sdp_point_gain(plant, result->optimum.at, verifier->scratch, verifier->K))
        return false;
    result->h2_cost = 0.0;
    for (verifier->loop.vertex = 0; verifier->loop.vertex < plant->vertices;
         verifier->loop.vertex++)
        result->h2_cost = fmax(result->h2_cost, closed_loop_cost(&verifier->loop, verifier->K));
    return result->h2_cost <= (result->optimum.cost + plant->offset) * (1.0 + constants.cost_slack);
}

outcome dft_lq_verify(const lq_sdp *sdp, dft_lq_result *result)
{
    const lq_plant *plant = sdp->plant;
    const int order = lyapunov_operator_order(plant);
    memory_pool pool = {0};
    bound_verifier verifier = {sdp, matrix_new(&pool, order, order),
                               matrix_new(&pool, plant->m, plant->n),
                               POOL_ARRAY(&pool, double, order), closed_loop_new(&pool, plant)};
    outcome ending = OUTCOME_NO_MEMORY;
    if (!pool.failed)
        ending = is_real_bound(&verifier, result) ? OUTCOME_SOLVED : OUTCOME_NOT_FOUND;
    pool_release(&pool);
    return ending;
}

/* The SDP leaves out the plant's offset, and the bound has it. */
void dft_lq_solve(const lq_problem *problem, const lq_plant *plant, const dft_lq_request *request,
                  dft_lq_result *result, int threads, const stop_token *stop)
{
    const lq_sdp sdp = {.plant = plant,
                        .pattern = result->pattern,
                        .typical_cost = problem->lqr_cost - plant->offset};
    const sdp_settings settings = {
        .tolerance = constants.tolerance,
        .cutoff = request->cutoff - plant->offset,
        .threads = threads,
        .stop = stop,
        .reduced_costs = request->wants_reduced_costs ? result->reduced_costs : (matrix){0},
        .candidates = problem->allowed,
        .rough_above = request->start ? request->rough_above - plant->offset : HUGE_VAL};
    sdp_solution *optimum = &result->optimum;
    outcome ending =
        interior_solve_once(&sdp, &settings, request->start, constants.start_distance, optimum);
    if (ending == OUTCOME_SOLVED)
        ending = dft_lq_verify(&sdp, result);
    result->ending = ending == OUTCOME_STALLED ? OUTCOME_NOT_FOUND : ending;
    const bool lacks_reduced_costs =
        ending == OUTCOME_INFEASIBLE || (ending == OUTCOME_SOLVED && !optimum->has_reduced_costs);
    if (request->wants_reduced_costs && lacks_reduced_costs &&
        !dft_lq_first_order_reduced_costs(plant, result))
        result->ending = ending = OUTCOME_NO_MEMORY;
    result->bound = ending == OUTCOME_SOLVED || ending == OUTCOME_ESTIMATED
                        ? optimum->cost + plant->offset
                        : HUGE_VAL;
    result->lower_bound = fmin(optimum->lower_bound + plant->offset, result->bound);
    result->shortfall = 0.0;
}
