#include "cost/h2/h2_solver.h"

#include <math.h>
#include <stdlib.h>

#include "base/pattern.h"
#include "base/work.h"

static const struct {
    int sdp_states;         /* up to this many, the SDP of a guarantee is as quick as an estimate */
    double estimate_schurs; /* the work of an estimate at each vertex, in Schur forms */
    double sdp_schurs;      /* the same for the SDP, apart from its Newton matrix */
    double sdp_entry_work;  /* of an entry of that matrix at each vertex, over all iterations */
    double sdp_factor_work; /* over the cube of its order, likewise */
    /* On Gramians that are summed by doubling, in a search and in a polish. */
    double series_tolerance, final_series_tolerance;
    double gain_per_second;     /* the share of the cost that a second of work should save */
    double coarsest_resolution; /* a saving of this share is worth any evaluation */
    int large_states;           /* with fewer, every saving is */
} constants = {20, 6.0, 8.0, 1500.0, 9.0, 1e-2, 1e-6, 1.5e-3, 5e-5, 100};

static bool prefers_estimate(const lq_plant *plant)
{
    return plant_has_guarantee(plant) && plant->n > constants.sdp_states;
}

double h2_least_guarantee_work(const lq_plant *plant)
{
    const double unknowns = 0.5 * plant->n * (plant->n + 1.0);
    const double vertex = constants.sdp_schurs * schur_work(plant->n + 4.0) +
                          constants.sdp_entry_work * unknowns * unknowns;
    return plant->vertices * vertex + constants.sdp_factor_work * pow(unknowns, 3);
}

double h2_evaluation_work(const lq_plant *plant)
{
    if (prefers_estimate(plant))
        return constants.estimate_schurs * plant->vertices * schur_work(plant->n);
    return plant_has_guarantee(plant) ? h2_least_guarantee_work(plant)
                                      : plant->vertices * closed_loop_work(plant);
}

double h2_resolution(const lq_plant *plant)
{
    if (plant->n < constants.large_states || plant->vertices > 1)
        return 0.0;
    return fmin(constants.gain_per_second * closed_loop_work(plant) / WORK_SECOND,
                constants.coarsest_resolution);
}

static h2_point point_new(memory_pool *pool, const lq_plant *plant)
{
    const int p = plant_measurements(plant);
    h2_point point = {.K = plant_gain_new(pool, plant),
                      .gradient = plant_gain_new(pool, plant),
                      .X = matrix_new(pool, plant->n, plant->n),
                      .H = matrix_clone(pool, plant->R),
                      .cost = INFINITY,
                      .value = INFINITY};
    point.Y = plant->C.data || plant->blind.data ? matrix_new(pool, p, p) : point.X;
    return point;
}

bool h2_solver_enable_bfgs(h2_solver *solver)
{
    for (int k = 0; k < BFGS_MEMORY && !solver->bfgs_s[k].data; k++) {
        solver->bfgs_s[k] = plant_gain_new(&solver->pool, solver->plant);
        solver->bfgs_y[k] = plant_gain_new(&solver->pool, solver->plant);
    }
    return !solver->pool.failed;
}

h2_solver *h2_solver_create(const lq_plant *plant, double least_decay, const stop_token *stop)
{
    h2_solver *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    memory_pool *pool = &solver->pool;
    solver->plant = plant;
    solver->stop = stop;
    solver->loop = closed_loop_new(pool, plant);
    solver->loop.least_decay = least_decay;
    solver->pattern = pattern_new(pool, plant->inputs.count, plant->measurements.count);
    solver->at = point_new(pool, plant);
    solver->trial = point_new(pool, plant);
    /* One plant's covariances are written only when a point is accepted. */
    if (plant->vertices == 1) {
        solver->trial.X = solver->at.X;
        solver->trial.Y = solver->at.Y;
    }
    solver->preconditioner = preconditioner_new(pool, plant);
    solver->scratch = matrix_clone(pool, plant->C);
    matrix *const gains[] = {&solver->weights, &solver->step, &solver->residual, &solver->direction,
                             &solver->product};
    for (size_t k = 0; k < sizeof gains / sizeof gains[0]; k++)
        *gains[k] = plant_gain_new(pool, plant);
    if (plant->vertices > 1 || plant->doubling.squarings > 0)
        h2_solver_enable_bfgs(solver);
    if (prefers_estimate(plant))
        solver->estimator = common_lyapunov_new(pool, plant);
    if (pool->failed) {
        h2_solver_destroy(solver);
        return NULL;
    }
    return solver;
}

void h2_solver_destroy(h2_solver *solver)
{
    if (!solver)
        return;
    guarantee_destroy(solver->sdp);
    pool_release(&solver->pool);
    free(solver);
}

static loop_settings settings_of(const closed_loop *loop)
{
    return (loop_settings){loop->plant, loop->shift, loop->padding, loop->least_decay,
                           loop->series_tolerance};
}

/* As when a forecast is loaded for the design that the last trial has found. */
static bool is_evaluated(const h2_solver *solver, matrix K)
{
    const loop_settings now = settings_of(&solver->loop), then = solver->evaluated_with;
    return solver->loop_is_at_point && now.plant == then.plant && now.shift == then.shift &&
           now.padding == then.padding && now.least_decay == then.least_decay &&
           now.series_tolerance == then.series_tolerance && matrix_equal(K, solver->at.K);
}

/* A known cost is charged like a new one, since which worker knows it is a matter of chance. */
static double vertex_cost(h2_solver *solver, int vertex, matrix K)
{
    solver->loop.vertex = vertex;
    const double cost =
        is_evaluated(solver, K) ? solver->at.loop_cost : closed_loop_cost(&solver->loop, K);
    solver->loop_is_at_point = false;
    solver->work += solver->loop.work;
    return cost;
}

/* Where the vertices are all that counts, it also finds the worst one's gradient. */
static double worst_vertex_cost(h2_solver *solver, const h2_point *point)
{
    const lq_plant *plant = solver->plant;
    double worst = -1.0;
    for (int v = plant->vertices - 1; v >= 0 && isfinite(worst); v--) {
        const double cost = vertex_cost(solver, v, point->K);
        if (plant->vertices > 1 && plant->covers_vertices && cost > worst && isfinite(cost)) {
            closed_loop_gradient(&solver->loop, point->gradient);
            matrix_copy(point->X, solver->loop.L);
        }
        worst = fmax(worst, cost);
    }
    return worst;
}

static double least_guarantee(h2_solver *solver, const h2_point *point)
{
    if (!solver->sdp)
        solver->sdp = guarantee_create(solver->plant);
    double cost = INFINITY;
    const outcome ending = solver->sdp ? guarantee_solve(solver->sdp, point->K, solver->stop, &cost,
                                                         point->X, point->gradient)
                                       : OUTCOME_NO_MEMORY;
    solver->out_of_memory |= ending == OUTCOME_NO_MEMORY;
    solver->work += h2_least_guarantee_work(solver->plant);
    return ending == OUTCOME_SOLVED ? cost : (double)INFINITY;
}

/* The vertices come first: they cost far less than the guarantee, and they keep the least decay. */
static double find_cost(h2_solver *solver, h2_point *point)
{
    if (stop_requested(solver->stop))
        return INFINITY;
    const double cost = point->worst_vertex_cost = worst_vertex_cost(solver, point);
    if (!plant_has_guarantee(solver->plant) || !isfinite(cost))
        return cost;
    if (!solver->estimates_guarantee)
        return least_guarantee(solver, point);
    solver->work += h2_evaluation_work(solver->plant);
    return common_lyapunov_cost(&solver->estimator, point->K, solver->stop, point->X,
                                point->gradient);
}

/* Returns the penalty, and adds its gradient unless that matrix is absent. */
static double add_penalty(const h2_solver *solver, matrix K, matrix gradient)
{
    double penalty = 0.0;
    for (int j = 0; j < K.cols; j++)
        for (int i = 0; i < K.rows; i++) {
            const double slope = h2_penalty_weight(solver, i, j) * AT(K, i, j);
            penalty += 0.5 * slope * AT(K, i, j);
            if (gradient.data)
                AT(gradient, i, j) += slope;
        }
    return penalty;
}

/* Quasi-Newton steps need the gradient at every trial, and Newton's only at an accepted one. */
static bool has_gradient(const h2_solver *solver)
{
    return solver->plant->vertices > 1 || solver->loop.series_tolerance > 0.0;
}

static double evaluate_trial(h2_solver *solver)
{
    h2_point *trial = &solver->trial;
    trial->cost = trial->loop_cost = find_cost(solver, trial);
    const matrix gradient = has_gradient(solver) ? trial->gradient : (matrix){0};
    if (gradient.data && solver->plant->vertices == 1 && isfinite(trial->cost))
        closed_loop_gradient(&solver->loop, gradient);
    trial->value = trial->cost + add_penalty(solver, trial->K, gradient);
    return trial->value;
}

double h2_solver_try(h2_solver *solver, double length)
{
    matrix_combine(solver->trial.K, 1.0, solver->at.K, length, solver->step);
    if (plant_has_fixed_zeros(solver->plant) || solver->plant->blind.data)
        gain_project(&solver->preconditioner.projector, solver->pattern, solver->trial.K);
    return evaluate_trial(solver);
}

void h2_solver_accept(h2_solver *solver)
{
    const h2_point reached = solver->trial;
    solver->trial = solver->at;
    solver->at = reached;
    if (solver->plant->vertices == 1) {
        matrix_copy(reached.X, solver->loop.L);
        if (!has_gradient(solver)) {
            closed_loop_gradient(&solver->loop, reached.gradient);
            add_penalty(solver, reached.K, reached.gradient);
        }
        solver->at.cost = fmax(reached.cost - closed_loop_padding_cost(&solver->loop), 0.0);
        solver->loop_is_at_point = true;
        solver->is_stiff =
            !solver->loop.summed &&
            !doubling_plan_serves(solver->plant->doubling, &solver->loop.factors.schur);
        solver->evaluated_with = settings_of(&solver->loop);
    } else if (solver->plant->step > 0.0 || solver->plant->order > 0) {
        closed_loop_gradient(&solver->loop, solver->residual);
    }
    plant_mask_noise(solver->plant, reached.gradient);
    if (reached.Y.data != reached.X.data)
        plant_measured_covariance(solver->plant, reached.X, reached.Y, solver->scratch);
    drift_weigh_covariance(solver->plant, reached.Y, 1);
    closed_loop_preconditioning_weight(&solver->loop, reached.cost, reached.Y, reached.H);
}

static bool start_from_trial(h2_solver *solver)
{
    solver->estimates_guarantee = prefers_estimate(solver->plant) && !solver->wants_least_guarantee;
    if (!isfinite(evaluate_trial(solver)) && solver->estimates_guarantee &&
        guarantee_affordable(solver->plant)) {
        solver->estimates_guarantee = false;
        evaluate_trial(solver);
    }
    if (!isfinite(solver->trial.value))
        return false;
    h2_solver_accept(solver);
    solver->radius = sqrt(solver->at.value);
    solver->predicted_decrease = 0.0;
    solver->bfgs_pairs = solver->slow_steps = 0;
    return true;
}

/* A shifted loop has a pole close to the axis, where a sum is slow. */
bool h2_solver_start(h2_solver *solver, slq_pattern pattern, matrix K)
{
    const bool sums =
        solver->plant->doubling.squarings > 0 && solver->loop.shift == 0.0 && !solver->avoids_sums;
    solver->loop.series_tolerance = !sums                         ? 0.0
                                    : solver->wants_full_accuracy ? constants.final_series_tolerance
                                                                  : constants.series_tolerance;
    pattern_copy(solver->pattern, pattern);
    matrix_copy(solver->trial.K, K);
    gain_project(&solver->preconditioner.projector, pattern, solver->trial.K);
    return start_from_trial(solver);
}

bool h2_solver_stop_summing(h2_solver *solver)
{
    solver->loop.series_tolerance = 0.0;
    if (solver->loop_is_at_point && !solver->loop.summed)
        return true;
    matrix_copy(solver->trial.K, solver->at.K);
    return start_from_trial(solver);
}

candidate *h2_solver_result(const h2_solver *solver, const lq_problem *problem, slq_stage found_by)
{
    candidate *result = candidate_create(problem, solver->pattern, found_by, SLQ_OBJECTIVE_H2);
    if (!result)
        return NULL;
    matrix_copy(result->K, solver->at.K);
    result->cost = result->h2_cost = solver->at.cost;
    result->is_stiff = solver->is_stiff;
    if (result->X.data) {
        matrix_copy(result->X, solver->at.X);
        result->h2_cost = solver->at.worst_vertex_cost;
    }
    return result;
}

double h2_solver_curvature(const h2_solver *solver, matrix D)
{
    matrix_multiply(solver->direction, 1.0, solver->at.H, PLAIN, D, PLAIN, 0.0);
    matrix_multiply(solver->product, 1.0, D, PLAIN, solver->at.Y, PLAIN, 0.0);
    return matrix_dot(solver->direction, solver->product);
}

void h2_solver_precondition(h2_solver *solver)
{
    preconditioner_factor(&solver->preconditioner, solver->pattern, solver->at.H, solver->at.Y,
                          solver->ridge, solver->penalised ? solver->weights : (matrix){0});
}

outcome h2_solver_unless_interrupted(const h2_solver *solver, outcome otherwise)
{
    if (solver->out_of_memory)
        return OUTCOME_NO_MEMORY;
    return stop_requested(solver->stop) ? OUTCOME_STOPPED : otherwise;
}
