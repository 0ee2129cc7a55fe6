/* The paper's (13) has phi1, (14) its prox, and (21) the subgradient and the projection. Each is
 * the SDP of lq_sdp.h:
 *
 *     prox          with the proximal term |P - s|^2 / (2 eta),
 *     projection    the same with eta near 0, and a margin that gives the smaller set of (20),
 *     subgradient   with P fixed; then it is 2 (R~ K - G), as in lyapunov_operator.h. */
#include "cost/bound/phi1.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "cost/bound/warm_started_solver.h"

static const struct {
    double covariance_floor, margin_share;
} constants = {
    .covariance_floor = 1e-3, /* times LQR's covariance, added to an X that may be singular */
    .margin_share = 1e-3,     /* of the bound: about what the projection's margin adds to it */
};

struct bound_phi1 {
    const lq_relaxation *relaxation;
    block_scaling scaling;
    matrix unit; /* P as the caller sees it is this, entry by entry, times the SDP's P */
    lq_sdp prox_sdp, fixed_P_sdp;
    warm_started_solver *prox_solver, *fixed_P_solver;
    sdp_solution current, spare;
    double margin;
    sdp_settings settings;
    sdp_point trial;
    matrix square, K, R;
    memory_pool pool;
};

void scale_P_to_natural(const lq_problem *problem, matrix P, int power)
{
    matrix_rescale(P, problem->input_scale, power, problem->state_scale, power);
}

/* In the model's units the proximal term must stay diagonal, so the SDP is on the balanced plant.
 */
static void choose_scaling(const bound_phi1 *phi1, phi1_coordinates coordinates)
{
    const matrix X = leading_block(&phi1->scaling.plant, phi1->square);
    matrix_fill(phi1->unit, 1.0);
    if (coordinates == PHI1_MODEL_UNITS) {
        block_scaling_set_identity(&phi1->scaling);
        scale_P_to_natural(relaxation_problem(phi1->relaxation), phi1->unit, 1);
        return;
    }
    matrix_copy(X, relaxation_full_solution(phi1->relaxation)->optimum.at.X);
    matrix_add_identity(X, constants.covariance_floor);
    block_scaling_covariance_to_base(relaxation_scaling(phi1->relaxation), X);
    block_scaling_fit(&phi1->scaling, X);
}

static void solution_from_result(const bound_phi1 *phi1, const dft_lq_result *result,
                                 sdp_solution *solution)
{
    sdp_solution_copy(solution, &result->optimum, phi1->scaling.plant.vertices);
    block_scaling_solution_to_base(relaxation_scaling(phi1->relaxation), solution);
    block_scaling_solution_from_base(&phi1->scaling, solution);
}

void phi1_start_from(bound_phi1 *phi1, const dft_lq_result *result)
{
    solution_from_result(phi1, result, &phi1->current);
}

bound_phi1 *phi1_create(const lq_relaxation *relaxation, phi1_coordinates coordinates, int threads,
                        const stop_token *stop)
{
    bound_phi1 *phi1 = calloc(1, sizeof *phi1);
    if (!phi1)
        return NULL;
    memory_pool *pool = &phi1->pool;
    const lq_plant *base = &relaxation_problem(relaxation)->balanced;
    const dft_lq_result *full_solution = relaxation_full_solution(relaxation);
    const int n = base->n, m = base->m, order = lyapunov_operator_order(base);
    assert(full_solution->ending == OUTCOME_SOLVED);
    phi1->relaxation = relaxation;
    phi1->scaling = block_scaling_new(pool, base);
    phi1->unit = matrix_new(pool, m, n);
    phi1->prox_sdp = phi1->fixed_P_sdp = (lq_sdp){.plant = &phi1->scaling.plant,
                                                  .pattern = full_solution->pattern,
                                                  .typical_cost = full_solution->optimum.cost};
    phi1->prox_sdp.P_proximal = (proximal_term){matrix_new(pool, m, n), matrix_new(pool, m, n)};
    phi1->fixed_P_sdp.fixed_P = matrix_new(pool, m, n);
    phi1->current = sdp_solution_new(pool, base);
    phi1->spare = sdp_solution_new(pool, base);
    phi1->settings = (sdp_settings){.cutoff = HUGE_VAL, .threads = threads, .stop = stop};
    phi1->trial = sdp_point_new(pool, base);
    phi1->square = matrix_new(pool, order, order);
    phi1->R = matrix_new(pool, m, m);
    phi1->K = matrix_new(pool, m, n);
    if (pool->failed) {
        phi1_destroy(phi1);
        return NULL;
    }
    choose_scaling(phi1, coordinates);
    phi1_start_from(phi1, full_solution);
    double multiplier_trace = 0.0;
    for (int v = 0; v < base->vertices; v++)
        multiplier_trace += matrix_trace(phi1->current.Z[v]);
    phi1->margin = multiplier_trace > 0.0
                       ? constants.margin_share * full_solution->bound / multiplier_trace
                       : 0.0;
    return phi1;
}

void phi1_destroy(bound_phi1 *phi1)
{
    if (!phi1)
        return;
    warm_started_destroy(phi1->prox_solver);
    warm_started_destroy(phi1->fixed_P_solver);
    pool_release(&phi1->pool);
    free(phi1);
}

static outcome solve(bound_phi1 *phi1, warm_started_solver **solver, const lq_sdp *sdp,
                     double tolerance, sdp_solution *solution)
{
    if (!*solver)
        *solver = warm_started_create(sdp);
    if (!*solver)
        return OUTCOME_NO_MEMORY;
    phi1->settings.tolerance = tolerance;
    return warm_started_solve(*solver, &phi1->settings, solution);
}

static outcome solve_prox(bound_phi1 *phi1, matrix s, double eta, double tolerance,
                          sdp_solution *solution, matrix u)
{
    assert(eta > 0.0);
    const proximal_term term = phi1->prox_sdp.P_proximal;
    matrix_copy(term.centre, s);
    matrix_multiply_entries(term.centre, phi1->unit, -1);
    plant_mask(&phi1->scaling.plant, phi1->prox_sdp.pattern, term.centre);
    matrix_combine(term.weight, 1.0 / eta, phi1->unit, 0.0, phi1->unit);
    matrix_multiply_entries(term.weight, phi1->unit, 1);
    const outcome ending = solve(phi1, &phi1->prox_solver, &phi1->prox_sdp, tolerance, solution);
    if (ending == OUTCOME_SOLVED) {
        matrix_copy(u, solution->at.P);
        matrix_multiply_entries(u, phi1->unit, 1);
    }
    return ending;
}

outcome phi1_prox(bound_phi1 *phi1, matrix s, double eta, double tolerance, matrix u)
{
    phi1->prox_sdp.margin = 0.0;
    return solve_prox(phi1, s, eta, tolerance, &phi1->current, u);
}

/* Whether twice the last X shows P to be in the smaller set, which saves a solve. */
static bool last_X_proves_inside(const bound_phi1 *phi1, matrix P)
{
    const sdp_point trial = phi1->trial;
    matrix_copy(trial.X, phi1->current.at.X);
    matrix_copy(trial.P, P);
    matrix_multiply_entries(trial.P, phi1->unit, -1);
    matrix_scale(trial.X, 2.0);
    return sdp_is_feasible(&phi1->prox_sdp, trial, 0.0, NULL, phi1->square);
}

outcome phi1_project(bound_phi1 *phi1, matrix P, double tolerance)
{
    const lq_plant *plant = &phi1->scaling.plant;
    phi1->prox_sdp.margin = phi1->margin;
    plant_mask(plant, phi1->prox_sdp.pattern, P);
    if (last_X_proves_inside(phi1, P))
        return OUTCOME_SOLVED;
    const double unit_size = matrix_dot(phi1->unit, phi1->unit) / (plant->n * plant->m);
    sdp_solution_copy(&phi1->spare, &phi1->current, plant->vertices);
    /* The projection is the limit of the prox as eta falls; a trace of the cost keeps X bounded. */
    const outcome ending = solve_prox(phi1, P, tolerance * unit_size, tolerance, &phi1->spare, P);
    /* Its X is feasible for the new P, but its multipliers are those of the distance. */
    if (ending == OUTCOME_SOLVED)
        sdp_point_copy(phi1->current.at, phi1->spare.at);
    return ending;
}

static void subgradient_at(const bound_phi1 *phi1, const sdp_solution *solution, matrix subgradient)
{
    const lq_plant *plant = &phi1->scaling.plant;
    lyapunov_operator_gain_equation(plant, solution->Z, phi1->R, subgradient, phi1->K);
    sdp_point_gain(plant, solution->at, phi1->square, phi1->K);
    matrix_multiply(subgradient, 2.0, phi1->R, PLAIN, phi1->K, PLAIN, -2.0);
    plant_mask(plant, phi1->fixed_P_sdp.pattern, subgradient);
    matrix_multiply_entries(subgradient, phi1->unit, -1);
}

outcome phi1_subgradient(bound_phi1 *phi1, matrix P, double tolerance, matrix subgradient)
{
    matrix_copy(phi1->fixed_P_sdp.fixed_P, P);
    matrix_multiply_entries(phi1->fixed_P_sdp.fixed_P, phi1->unit, -1);
    const outcome ending =
        solve(phi1, &phi1->fixed_P_solver, &phi1->fixed_P_sdp, tolerance, &phi1->current);
    if (ending == OUTCOME_SOLVED)
        subgradient_at(phi1, &phi1->current, subgradient);
    return ending;
}

double phi1_value(const bound_phi1 *phi1)
{
    return phi1->current.cost + relaxation_problem(phi1->relaxation)->balanced.offset;
}

void phi1_stay_matrix_free(bound_phi1 *phi1)
{
    phi1->settings.matrix_free_only = true;
}

double phi1_work_done(const bound_phi1 *phi1)
{
    return warm_started_work_done(phi1->prox_solver) + warm_started_work_done(phi1->fixed_P_solver);
}

void phi1_optimum(bound_phi1 *phi1, const dft_lq_result *result, matrix P, matrix subgradient)
{
    solution_from_result(phi1, result, &phi1->spare);
    matrix_copy(P, phi1->spare.at.P);
    matrix_multiply_entries(P, phi1->unit, 1);
    if (subgradient.data)
        subgradient_at(phi1, &phi1->spare, subgradient);
}

void phi1_to_natural(const bound_phi1 *phi1, matrix P)
{
    matrix_multiply_entries(P, phi1->unit, -1);
    block_scaling_P_to_base(&phi1->scaling, P);
    scale_P_to_natural(relaxation_problem(phi1->relaxation), P, 1);
}

void phi1_from_natural(const bound_phi1 *phi1, matrix P)
{
    scale_P_to_natural(relaxation_problem(phi1->relaxation), P, -1);
    block_scaling_P_from_base(&phi1->scaling, P);
    matrix_multiply_entries(P, phi1->unit, 1);
}
