#include "cost/bound/phi1.h"

#include <math.h>
#include <stdlib.h>

#include "cost/bound/warm_started_solver.h"
#include "linalg/symmetric.h"

/* The share of LQR's covariance that keeps the units defined where the widest X is singular. */
static const double covariance_floor = 1e-3;
/* What staying inside the smaller set adds to the bound, as a share of it. */
static const double margin_share = 1e-3;

struct bound_phi1 {
    const lq_relaxation *relaxation;
    block_scaling scaling;
    matrix unit; /* P as the caller sees it is this, entry by entry, times P in the frame */
    phi1_coordinates units;
    lq_sdp pulled, fixed;
    warm_started_solver *pulled_tracker, *fixed_tracker;
    sdp_solution current, aside;
    double margin;
    sdp_settings settings;
    sdp_point gradient;
    matrix square, K;
    memory_pool pool;
};

void scale_P_to_natural(const lq_problem *task, matrix P, int power)
{
    for (int j = 0; j < P.cols; j++)
        for (int i = 0; i < P.rows; i++)
            AT(P, i, j) *= pow(task->input_scale[i] * task->state_scale[j], power);
}

/* A frame that mixes entries would not keep the prox in the model's units diagonal, so those use
 * the balanced plant itself. */
static void choose_frame(bound_phi1 *phi1)
{
    const matrix X = phi1->square;
    matrix_fill(phi1->unit, 1.0);
    if (phi1->units == PHI1_MODEL_UNITS) {
        block_scaling_set_identity(&phi1->scaling);
        scale_P_to_natural(relaxation_problem(phi1->relaxation), phi1->unit, 1);
        return;
    }
    matrix_copy(X, relaxation_full_solution(phi1->relaxation)->optimum.at.X);
    matrix_add_identity(X, covariance_floor);
    block_scaling_covariance_to_base(relaxation_scaling(phi1->relaxation), X);
    if (!block_scaling_fit(&phi1->scaling, X))
        block_scaling_set_identity(&phi1->scaling);
}

static void translate(const bound_phi1 *phi1, const dft_lq_result *result, sdp_solution *solution)
{
    sdp_solution_copy(solution, &result->optimum, phi1->scaling.plant.vertices);
    block_scaling_solution_to_base(relaxation_scaling(phi1->relaxation), solution);
    block_scaling_solution_from_base(&phi1->scaling, solution);
}

void phi1_start_from(bound_phi1 *phi1, const dft_lq_result *result)
{
    translate(phi1, result, &phi1->current);
}

bound_phi1 *phi1_create(const lq_relaxation *relaxation, phi1_coordinates units, int threads,
                        const stop_token *stop)
{
    bound_phi1 *phi1 = calloc(1, sizeof *phi1);
    if (!phi1)
        return NULL;
    memory_pool *pool = &phi1->pool;
    const lq_plant *base = &relaxation_problem(relaxation)->balanced;
    const dft_lq_result *full_solution = relaxation_full_solution(relaxation);
    const int n = base->n, m = base->m;
    phi1->relaxation = relaxation;
    phi1->units = units;
    phi1->scaling = block_scaling_new(pool, base);
    phi1->unit = matrix_new(pool, m, n);
    phi1->pulled = phi1->fixed = (lq_sdp){.plant = &phi1->scaling.plant,
                                          .pattern = full_solution->pattern,
                                          .typical_cost = full_solution->bound};
    phi1->pulled.P_proximal = (proximal_term){matrix_new(pool, m, n), matrix_new(pool, m, n)};
    phi1->fixed.fixed_P = matrix_new(pool, m, n);
    phi1->current = sdp_solution_new(pool, base);
    phi1->aside = sdp_solution_new(pool, base);
    phi1->settings = (sdp_settings){.cutoff = HUGE_VAL, .threads = threads, .stop = stop};
    phi1->gradient = sdp_point_new(pool, base);
    phi1->square = matrix_new(pool, n, n);
    phi1->K = matrix_new(pool, m, n);
    if (pool->failed) {
        phi1_destroy(phi1);
        return NULL;
    }
    choose_frame(phi1);
    phi1_start_from(phi1, full_solution);
    double multiplier_trace = 0.0;
    for (int v = 0; v < base->vertices; v++)
        multiplier_trace += matrix_trace(phi1->current.Z[v]);
    phi1->margin =
        multiplier_trace > 0.0 ? margin_share * full_solution->bound / multiplier_trace : 0.0;
    return phi1;
}

void phi1_destroy(bound_phi1 *phi1)
{
    if (!phi1)
        return;
    warm_started_destroy(phi1->pulled_tracker);
    warm_started_destroy(phi1->fixed_tracker);
    pool_release(&phi1->pool);
    free(phi1);
}

static outcome track(bound_phi1 *phi1, warm_started_solver **solver, const lq_sdp *task,
                     double tolerance, sdp_solution *current)
{
    if (!*solver)
        *solver = warm_started_create(task);
    if (!*solver)
        return OUTCOME_NO_MEMORY;
    phi1->settings.tolerance = tolerance;
    return warm_started_solve(*solver, &phi1->settings, current);
}

static outcome pull_towards(bound_phi1 *phi1, matrix s, double eta, double tolerance,
                            sdp_solution *current, matrix u)
{
    const proximal_term term = phi1->pulled.P_proximal;
    matrix_copy(term.centre, s);
    matrix_multiply_entries(term.centre, phi1->unit, -1);
    plant_mask(&phi1->scaling.plant, phi1->pulled.pattern, term.centre);
    matrix_combine(term.weight, 1.0 / eta, phi1->unit, 0.0, phi1->unit);
    matrix_multiply_entries(term.weight, phi1->unit, 1);
    const outcome ending = track(phi1, &phi1->pulled_tracker, &phi1->pulled, tolerance, current);
    if (ending == OUTCOME_SOLVED) {
        matrix_copy(u, current->at.P);
        matrix_multiply_entries(u, phi1->unit, 1);
    }
    return ending;
}

outcome phi1_prox(bound_phi1 *phi1, matrix s, double eta, double tolerance, matrix u)
{
    phi1->pulled.margin = 0.0;
    return pull_towards(phi1, s, eta, tolerance, &phi1->current, u);
}

/* Whether a multiple of the last X shows P to be in the smaller set, which saves a solve. */
static bool plainly_inside(const bound_phi1 *phi1, matrix P)
{
    const sdp_point trial = phi1->gradient;
    matrix_copy(trial.X, phi1->current.at.X);
    matrix_copy(trial.P, P);
    matrix_multiply_entries(trial.P, phi1->unit, -1);
    for (int doubling = 0; doubling < 3; doubling++) {
        matrix_scale(trial.X, 2.0);
        bool inside = true;
        for (int v = 0; inside && v < phi1->scaling.plant.vertices; v++) {
            sdp_inequality(&phi1->pulled, v, trial, phi1->square);
            matrix_scale(phi1->square, -1.0);
            inside = cholesky_factor(phi1->square);
        }
        if (inside)
            return true;
    }
    return false;
}

outcome phi1_project(bound_phi1 *phi1, matrix P, double tolerance)
{
    const lq_plant *plant = &phi1->scaling.plant;
    phi1->pulled.margin = phi1->margin;
    plant_mask(plant, phi1->pulled.pattern, P);
    if (plainly_inside(phi1, P))
        return OUTCOME_SOLVED;
    const double unit_size = matrix_dot(phi1->unit, phi1->unit) / (plant->n * plant->m);
    sdp_solution_copy(&phi1->aside, &phi1->current, plant->vertices);
    /* The projection is the limit of the prox as eta falls; a trace of the cost keeps X bounded. */
    const outcome ending = pull_towards(phi1, P, tolerance * unit_size, tolerance, &phi1->aside, P);
    /* Its X is feasible for the new P, but its multipliers are those of the distance. */
    if (ending == OUTCOME_SOLVED)
        sdp_point_copy(phi1->current.at, phi1->aside.at);
    return ending;
}

/* 2 (R K - G) */
static void slope_at(const bound_phi1 *phi1, const sdp_solution *current, matrix slope)
{
    const lq_plant *plant = &phi1->scaling.plant;
    sdp_smooth_part(&phi1->fixed, current->at, phi1->gradient);
    for (int v = 0; v < plant->vertices; v++)
        lyapunov_operator_add_adjoint(plant, v, current->Z[v], phi1->gradient);
    sdp_point_gain(plant, current->at, phi1->square, phi1->K);
    matrix_copy(slope, phi1->gradient.P);
    matrix_multiply(slope, 2.0, plant->R, PLAIN, phi1->K, PLAIN, 1.0);
    plant_mask(plant, phi1->fixed.pattern, slope);
    matrix_multiply_entries(slope, phi1->unit, -1);
}

outcome phi1_subgradient(bound_phi1 *phi1, matrix P, double tolerance, matrix slope)
{
    matrix_copy(phi1->fixed.fixed_P, P);
    matrix_multiply_entries(phi1->fixed.fixed_P, phi1->unit, -1);
    const outcome ending =
        track(phi1, &phi1->fixed_tracker, &phi1->fixed, tolerance, &phi1->current);
    if (ending == OUTCOME_SOLVED)
        slope_at(phi1, &phi1->current, slope);
    return ending;
}

double phi1_value(const bound_phi1 *phi1)
{
    return phi1->current.cost;
}

void phi1_stay_matrix_free(bound_phi1 *phi1)
{
    phi1->settings.matrix_free_only = true;
}

double phi1_work_done(const bound_phi1 *phi1)
{
    return warm_started_work_done(phi1->pulled_tracker) +
           warm_started_work_done(phi1->fixed_tracker);
}

void phi1_optimum(bound_phi1 *phi1, const dft_lq_result *result, matrix P, matrix slope)
{
    translate(phi1, result, &phi1->aside);
    matrix_copy(P, phi1->aside.at.P);
    matrix_multiply_entries(P, phi1->unit, 1);
    if (slope.data)
        slope_at(phi1, &phi1->aside, slope);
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
